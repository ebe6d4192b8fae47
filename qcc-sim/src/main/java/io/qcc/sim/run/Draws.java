package io.qcc.sim.run;

import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/** A worker's random numbers. They start over after the warm-up, whose length varies. */
final class Draws implements RandomGenerator {
  private final long seed;
  private SplittableRandom random;

  Draws(long seed) {
    this.seed = seed;
    this.random = new SplittableRandom(seed);
  }

  void restart() {
    random = new SplittableRandom(seed);
  }

  @Override
  public long nextLong() {
    return random.nextLong();
  }
}

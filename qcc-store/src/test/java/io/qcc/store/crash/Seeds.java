package io.qcc.store.crash;

import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.LongStream;

/** The seeds of the random crash tests. */
final class Seeds {
  /** The source of a parameterized test. */
  static final String ALL = "io.qcc.store.crash.Seeds#all";

  /** The slow tests run once, with a seed that the others do not use. */
  static final long SLOW = 1_000_001;

  static final int ROUNDS = Integer.getInteger("qcc.tortureRounds", 3);

  private Seeds() {}

  /** A seed's run takes seconds, so it stands for ten rounds. */
  static LongStream all() {
    return LongStream.range(0, 1 + ROUNDS / 10);
  }

  /** Mixes the seed first, since neighbouring seeds give a Random nearly the same first draw. */
  static Random random(long seed) {
    return new Random(new SplittableRandom(seed).nextLong());
  }
}

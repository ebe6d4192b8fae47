package io.qcc.engine;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE_INTERESTING;

import io.qcc.api.Keys;
import io.qcc.api.Transaction;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;

/** Accumulators, and the crowds that they form. Unlisted outcomes are forbidden. */
public final class SharingStress {
  private SharingStress() {}

  @JCStressTest
  @State
  @Outcome(
      id = {"0, 0", "1, 1"},
      expect = ACCEPTABLE)
  public static class ThroughAnAccumulator extends Raced {
    @Actor
    void accumulator() {
      scheduler.run(Keys.create().accumulate(keyX), this::writeBoth);
    }

    @Actor
    void reader(II_Result result) {
      scheduler.run(Keys.reading(keyX), () -> readBoth(result));
    }
  }

  /**
   * A member joins and writes while the reader closes the crowd. The reader must see all of that or
   * none, whichever of the two members ends the crowd.
   */
  @JCStressTest
  @State
  @Outcome(
      id = {"0, 0", "1, 1"},
      expect = ACCEPTABLE)
  public static class ThroughACrowd extends Raced {
    private final Transaction founder;

    public ThroughACrowd() {
      super(LISTS_ONLY);
      try (Transaction first = enqueue(Keys.create().accumulate(keyX))) {
        founder = enqueue(Keys.create().accumulate(keyX));
      }
    }

    @Actor
    void member() {
      scheduler.run(Keys.create().accumulate(keyX), this::writeBoth);
    }

    @Actor
    void reader(II_Result result) {
      try (Transaction txn = enqueue(Keys.reading(keyX))) {
        txn.tryAwait();
        founder.close();
        txn.awaitUninterruptibly();
        readBoth(result);
      }
    }
  }

  /** The reader declares that it accumulates. The run fails unless this is caught. */
  @JCStressTest
  @State
  @Outcome(
      id = {"0, 0", "1, 1"},
      expect = ACCEPTABLE)
  @Outcome(
      id = {"1, 0", "0, 1"},
      expect = ACCEPTABLE_INTERESTING)
  public static class AccumulatorCanary extends Raced {
    @Actor
    void accumulator() {
      scheduler.run(Keys.create().accumulate(keyX), this::writeBothSlowly);
    }

    @Actor
    void reader(II_Result result) {
      scheduler.run(Keys.create().accumulate(keyX), () -> readBothSlowly(result));
    }
  }
}

package io.qcc.engine;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE_INTERESTING;

import io.qcc.api.KeySpace;
import io.qcc.api.Keys;
import io.qcc.api.Scheduler;
import io.qcc.api.Transaction;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.III_Result;
import org.openjdk.jcstress.infra.results.II_Result;

/** A range against a key within it. Unlisted outcomes are forbidden. */
public final class RangeStress {
  private static final KeySpace SPACE = KeySpace.named("raced");

  private RangeStress() {}

  @JCStressTest
  @State
  @Outcome(
      id = {"0, 0", "1, 1"},
      expect = ACCEPTABLE)
  public static class ThroughARange extends Raced {
    @Actor
    void range() {
      scheduler.run(Keys.create().writeRange(SPACE, keyX, keyY + 1), this::writeBoth);
    }

    @Actor
    void key(II_Result result) {
      scheduler.run(Keys.create().read(SPACE, keyY), () -> readBoth(result));
    }
  }

  /**
   * The scheduler is new, so the range is its stripe's first. A key that misses the announcement is
   * known to the range only by the entry that the scan pushes for it.
   */
  @JCStressTest
  @State
  @Outcome(
      id = {"0, 0", "1, 1"},
      expect = ACCEPTABLE)
  public static class ThroughTheFirstScan extends Raced {
    public ThroughTheFirstScan() {
      super(Qcc.builder().queues(1).lanes(1).build());
    }

    @Actor
    void key() {
      scheduler.run(Keys.create().write(SPACE, keyY), this::writeBoth);
    }

    @Actor
    void range(II_Result result) {
      scheduler.run(Keys.create().readRange(SPACE, keyX, keyY + 1), () -> readBoth(result));
    }
  }

  /**
   * An outcome lists the value read before the turn, the value read in it, and whether the snapshot
   * is valid.
   */
  @JCStressTest
  @State
  @Outcome(
      id = {"0, 0, 1", "1, 1, 1", "., ., 0"},
      expect = ACCEPTABLE)
  public static class RangeSnapshotValidity {
    // New each time, since the first snapshot announces the stripe, and that is a race of its own.
    private final Scheduler scheduler = Qcc.builder().queues(1).lanes(0).build();
    private int value;

    @Actor
    void writer() {
      scheduler.run(Keys.create().write(SPACE, 3), () -> value = 1);
    }

    @Actor
    void opportunist(III_Result result) {
      try (Transaction txn = scheduler.acquire().readRange(SPACE, 2, 5)) {
        txn.snapshot();
        result.r1 = value;
        txn.enqueue();
        txn.awaitUninterruptibly();
        result.r2 = value;
        result.r3 = txn.snapshotValid() ? 1 : 0;
      }
    }
  }

  /** The range ends just short of the key. The run fails unless this is caught. */
  @JCStressTest
  @State
  @Outcome(
      id = {"0, 0", "1, 1"},
      expect = ACCEPTABLE)
  @Outcome(
      id = {"1, 0", "0, 1"},
      expect = ACCEPTABLE_INTERESTING)
  public static class RangeCanary extends Raced {
    @Actor
    void range() {
      scheduler.run(Keys.create().writeRange(SPACE, keyX, keyY), this::writeBothSlowly);
    }

    @Actor
    void key(II_Result result) {
      scheduler.run(Keys.create().read(SPACE, keyY), () -> readBothSlowly(result));
    }
  }
}

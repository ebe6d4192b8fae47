package io.qcc.engine;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;

import io.qcc.api.Action;
import io.qcc.api.Keys;
import io.qcc.api.Scheduler;
import io.qcc.api.Transaction;
import java.time.Duration;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.III_Result;
import org.openjdk.jcstress.infra.results.II_Result;
import org.openjdk.jcstress.infra.results.I_Result;

/** The moment at which a key passes from one thread to another. Unlisted outcomes are forbidden. */
public final class HandOverStress {
  private HandOverStress() {}

  /** The holder's turn came before the race, so the waiter must always see its write. */
  @JCStressTest
  @State
  @Outcome(id = "1", expect = ACCEPTABLE)
  public static class FinishToAwait extends Raced {
    private final Transaction holder = started(enqueue(Keys.writing(keyX)));

    @Actor
    void holder() {
      valueX = 1;
      holder.finish();
    }

    @Actor
    void waiter(I_Result result) {
      try (Transaction txn = scheduler.acquire().read(keyX)) {
        txn.enqueue();
        while (!txn.tryAwait()) {
          Thread.onSpinWait();
        }
        result.r1 = valueX;
      }
    }
  }

  /** A cancelled transaction unlinks the writer's entry from behind one that the reader passes. */
  @JCStressTest
  @State
  @Outcome(
      id = {"0, 0", "1, 1"},
      expect = ACCEPTABLE)
  public static class ThroughAnUnlinkedEntry extends Raced {
    @Actor
    void writer() {
      Transaction writer = enqueue(Keys.writing(keyX));
      writer.awaitUninterruptibly();
      try (Transaction bystander = enqueue(Keys.reading(keyX))) {
        valueX = 1;
        valueY = 1;
        writer.finish();
        enqueue(Keys.reading(keyX)).close();
      }
    }

    @Actor
    void reader(II_Result result) {
      scheduler.run(
          Keys.reading(keyX),
          () -> {
            result.r2 = valueY;
            result.r1 = valueX;
          });
    }
  }

  /**
   * An outcome lists whether the impatient body ran, the number of increments, and whether the key
   * is free afterwards.
   */
  @JCStressTest
  @State
  @Outcome(
      id = {"1, 2, 1", "0, 1, 1"},
      expect = ACCEPTABLE)
  public static class TimeOutAgainstGrant extends Raced {
    @Actor
    void holder() {
      scheduler.run(Keys.writing(keyX), () -> valueX++);
    }

    @Actor
    void impatient(III_Result result) {
      result.r1 = attempt(Duration.ofNanos(200), () -> valueX++);
    }

    @Arbiter
    void afterwards(III_Result result) {
      result.r3 = attempt(Duration.ZERO, () -> result.r2 = valueX);
    }

    private int attempt(Duration timeout, Action<RuntimeException> body) {
      try {
        return scheduler.tryRun(Keys.writing(keyX), timeout, body) ? 1 : 0;
      } catch (InterruptedException e) {
        return -1;
      }
    }
  }

  /** With no spinning, each conflict parks. A lost wake-up hangs, which jcstress reports. */
  @JCStressTest
  @State
  @Outcome(id = "2", expect = ACCEPTABLE)
  public static class LostWakeUp extends Raced {
    private static final Scheduler PARKING =
        Qcc.builder().spin(Duration.ZERO).parkForGood().build();

    @Actor
    void first() {
      PARKING.run(Keys.writing(keyX), () -> valueX++);
    }

    @Actor
    void second() {
      PARKING.run(Keys.writing(keyX), () -> valueX++);
    }

    @Arbiter
    void total(I_Result result) {
      result.r1 = valueX;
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
  public static class SnapshotValidity {
    // New each time, since the first snapshot makes the versions, and that is a race of its own.
    private final Scheduler scheduler = Qcc.builder().queues(1).lanes(0).build();
    private int value;

    @Actor
    void writer() {
      scheduler.run(Keys.writing(1), () -> value = 1);
    }

    @Actor
    void opportunist(III_Result result) {
      try (Transaction txn = scheduler.acquire().read(1)) {
        txn.snapshot();
        result.r1 = value;
        txn.enqueue();
        txn.awaitUninterruptibly();
        result.r2 = value;
        result.r3 = txn.snapshotValid() ? 1 : 0;
      }
    }
  }

  private static Transaction started(Transaction txn) {
    txn.awaitUninterruptibly();
    return txn;
  }
}

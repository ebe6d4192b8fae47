package io.qcc.engine;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;
import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE_INTERESTING;

import io.qcc.api.Keys;
import io.qcc.api.Scheduler;
import io.qcc.api.Transaction;
import java.util.concurrent.CompletableFuture;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;

/** Asynchronous calls. Unlisted outcomes are forbidden. */
public final class CallStress {
  /** It has no sweeper, so the actors take every step, and a call that they lose stays lost. */
  private static final Scheduler UNSWEPT = Qcc.builder().parkForGood().build();

  private CallStress() {}

  /** The reader's body runs on either thread. If it never does, the outcome is -1. */
  @JCStressTest
  @State
  @Outcome(
      id = {"0, 0", "1, 1"},
      expect = ACCEPTABLE)
  public static class ThroughACall extends Raced {
    public ThroughACall() {
      super(UNSWEPT);
    }

    @Actor
    void writer() {
      call(Keys.writing(keyX), this::writeBoth);
    }

    @Actor
    void reader(II_Result result) {
      result.r1 = -1;
      call(Keys.reading(keyX), () -> readBoth(result));
    }
  }

  /**
   * The call is in its executor's queue, and its body would keep the key. An outcome lists whether
   * the body ran, and whether the key is free afterwards.
   */
  @JCStressTest
  @State
  @Outcome(
      id = {"1, 0", "0, 1"},
      expect = ACCEPTABLE)
  public static class CancelAgainstStart extends Raced {
    private final CompletableFuture<Void> stage = new CompletableFuture<>();
    private final CompletableFuture<Void> future;
    private Runnable task;

    public CancelAgainstStart() {
      super(UNSWEPT);
      future =
          scheduler.composeAsync(
              Keys.writing(keyX),
              given -> task = given,
              () -> {
                valueX = 1;
                return stage;
              });
    }

    @Actor
    void executor() {
      task.run();
    }

    @Actor
    void canceller() {
      future.cancel(false);
    }

    @Arbiter
    void afterwards(II_Result result) {
      result.r1 = valueX;
      try (Transaction txn = enqueue(Keys.writing(keyX))) {
        result.r2 = txn.tryAwait() ? 1 : 0;
      }
      stage.complete(null);
    }
  }

  /** The writer declares that it reads. The run fails unless this is caught. */
  @JCStressTest
  @State
  @Outcome(
      id = {"0, 0", "1, 1"},
      expect = ACCEPTABLE)
  @Outcome(
      id = {"1, 0", "0, 1"},
      expect = ACCEPTABLE_INTERESTING)
  public static class CallCanary extends Raced {
    public CallCanary() {
      super(UNSWEPT);
    }

    @Actor
    void writer() {
      call(Keys.reading(keyX), this::writeBothSlowly);
    }

    @Actor
    void reader(II_Result result) {
      call(Keys.reading(keyX), () -> readBothSlowly(result));
    }
  }
}

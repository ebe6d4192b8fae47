package io.qcc.sim.history;

import io.qcc.sim.workload.Faults;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** An ordered task or an asynchronous call, whose future must tell what became of its body. */
final class FutureCall {
  /** How a future may end. */
  enum Outcome {
    COMMITTED,
    FAILED,
    REJECTED,
    CANCELLED,
    TIMED_OUT,
    COMPLETED_BY_CALLER,
    WRONG
  }

  private static final Object CALLERS_RESULT = new Object();

  final Body body;

  private final boolean ordered;
  private final boolean rejected;
  private volatile CompletableFuture<Object> future;
  private volatile boolean givenUp;
  private CompletableFuture<Outcome> outcome;

  FutureCall(Body body, boolean ordered, boolean rejected) {
    this.body = body;
    this.ordered = ordered;
    this.rejected = rejected;
  }

  /**
   * Returns the executor to make the call with. From outside, a future is known to have completed
   * before its body started only if it did so before the executor began the task.
   */
  Executor watching(Executor executor) {
    return task -> {
      if (rejected) {
        body.bar();
        throw new RejectedExecutionException("planned");
      }
      executor.execute(
          () -> {
            if (future != null && future.isDone()) {
              body.bar();
            }
            task.run();
          });
    };
  }

  /** Judges the future as it completes, so that one that completes too early is caught too. */
  void follow(CompletableFuture<Object> returned, Faults faults) {
    future = returned;
    outcome =
        returned.handle(
            (result, thrown) -> {
              Throwable cause = thrown instanceof CompletionException ? thrown.getCause() : thrown;
              Outcome found = cause == null ? judgeResult(result) : judgeFailure(cause);
              if (found == Outcome.WRONG) {
                faults.add(
                    "the future of " + body + " wrongly gave " + (cause == null ? result : cause));
              }
              return found;
            });
  }

  void giveUp(SplittableRandom random) {
    givenUp = true;
    switch (ordered ? 0 : random.nextInt(3)) {
      case 0 -> {
        // Only an ordered task refuses to be cancelled once it has started.
        if (future.cancel(random.nextBoolean()) && ordered) {
          body.bar();
        }
      }
      case 1 -> future.orTimeout(random.nextInt(200), TimeUnit.MICROSECONDS);
      default -> future.complete(CALLERS_RESULT);
    }
  }

  Outcome await() {
    return outcome.join();
  }

  private Outcome judgeResult(Object result) {
    if (result == CALLERS_RESULT) {
      return Outcome.COMPLETED_BY_CALLER;
    }
    return result == body && body.committed() != null ? Outcome.COMMITTED : Outcome.WRONG;
  }

  private Outcome judgeFailure(Throwable cause) {
    if (cause == body.failure) {
      return Outcome.FAILED;
    } else if (rejected && cause instanceof RejectedExecutionException) {
      return Outcome.REJECTED;
    } else if (givenUp && cause instanceof CancellationException) {
      return Outcome.CANCELLED;
    }
    return givenUp && cause instanceof TimeoutException ? Outcome.TIMED_OUT : Outcome.WRONG;
  }
}

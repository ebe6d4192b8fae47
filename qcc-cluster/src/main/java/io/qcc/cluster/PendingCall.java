package io.qcc.cluster;

import io.qcc.store.Outcome;
import io.qcc.store.ProcedureCall;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;

/** A call that a client has accepted. One thread ends it, once, and then delivers it. */
final class PendingCall {
  final ProcedureCall call;
  final long deadline;

  /** What it counts for in the client's queue. */
  final int weight;

  /** This is null for a caller that blocks, which is woken with no thread in between. */
  final @Nullable CompletableFuture<@Nullable Object> future;

  private final CountDownLatch ended = new CountDownLatch(1);

  // These are written before the latch opens, and read after.
  private @Nullable Outcome outcome;
  private @Nullable RuntimeException failure;

  PendingCall(
      ProcedureCall call,
      long deadline,
      int weight,
      @Nullable CompletableFuture<@Nullable Object> future) {
    this.call = call;
    this.deadline = deadline;
    this.weight = weight;
    this.future = future;
  }

  void end(Outcome outcome) {
    this.outcome = outcome;
    ended.countDown();
  }

  void fail(RuntimeException failure) {
    this.failure = failure;
    ended.countDown();
  }

  @Nullable Object await() {
    Threads.await(ended);
    return value();
  }

  /** Completes the future, and so runs the user's callbacks. */
  void deliver() {
    if (future != null) {
      try {
        future.complete(value());
      } catch (RuntimeException e) {
        future.completeExceptionally(e);
      }
    }
  }

  private @Nullable Object value() {
    if (failure != null) {
      throw failure;
    }
    return Objects.requireNonNull(outcome).value();
  }
}

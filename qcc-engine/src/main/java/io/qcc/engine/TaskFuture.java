package io.qcc.engine;

import io.qcc.engine.jvm.FullHeap;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The future of a task that has a result, together with its work. The work is either started or
 * cancelled, and never both.
 */
final class TaskFuture<T extends @Nullable Object> extends CompletableFuture<T> {
  private static final VarHandle WORK =
      VarHandles.field(MethodHandles.lookup(), "work", Callable.class);

  /** Whoever starts or cancels the work swaps this for null, so only one of them gets it. */
  private volatile @Nullable Callable<T> work;

  private @Nullable T result;

  TaskFuture(Callable<T> work) {
    this.work = work;
  }

  /** Runs the work unless it is cancelled, and returns whether it did. */
  @SuppressWarnings("unchecked")
  boolean compute() throws Exception {
    Callable<T> taken = (Callable<T>) WORK.getAndSet(this, null);
    if (taken != null) {
      result = taken.call();
    }
    return taken != null;
  }

  /**
   * Completes the future with the outcome of work that was started. Returns false if somebody else
   * has completed it first.
   */
  @SuppressWarnings("NullAway") // null only if the work returned it
  boolean publish(@Nullable Throwable failure) {
    while (true) {
      try {
        return failure == null ? complete(result) : completeExceptionally(failure);
      } catch (OutOfMemoryError e) {
        FullHeap.pause();
      }
    }
  }

  /**
   * Cancels work that will never be started. It also finishes a {@link #cancel} that took the work
   * and then failed.
   */
  void skip() {
    work = null;
    while (!isDone()) {
      try {
        super.cancel(false);
      } catch (OutOfMemoryError e) {
        FullHeap.pause();
      }
    }
  }

  boolean isSkipped() {
    return work == null;
  }

  @Override
  public boolean cancel(boolean mayInterruptIfRunning) {
    return WORK.getAndSet(this, null) != null ? super.cancel(false) : isCancelled();
  }
}

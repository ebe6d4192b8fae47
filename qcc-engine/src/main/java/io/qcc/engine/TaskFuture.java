package io.qcc.engine;

import io.qcc.engine.jvm.FullHeap;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The work of a task that has a result. It is either started or cancelled, and never both. */
final class TaskFuture<T extends @Nullable Object> extends CompletableFuture<T> {
  private static final VarHandle WORK =
      VarHandles.field(MethodHandles.lookup(), "work", Callable.class);

  /** Taken, by a swap for null, by whoever starts or cancels it. */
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

  /** Hands over the outcome of work that was started, and returns whether that was in time. */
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

  /** Cancels work that will never be started, even if a cancel has failed half-way. */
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

package io.qcc.store.txn;

import io.qcc.engine.jvm.FullHeap;
import io.qcc.store.core.Database;
import io.qcc.store.sync.Latch;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The future of an asynchronous transaction. It keeps the outcome until that is durable.
 *
 * <pre>
 * from      to          by
 * waiting   started     the executor's thread, just before the body
 * waiting   withdrawn   whoever cancels or completes the future first
 * </pre>
 *
 * <p>One compare-and-set decides between the two. So a call that has been cancelled changes
 * nothing, and one whose body has started cannot be cancelled.
 */
final class CommitFuture<T extends @Nullable Object> extends CompletableFuture<T> {
  private static final Runnable STARTED = CommitFuture::leaveToTheBody;

  /** Null while the call waits. For a withdrawn call, it is what completes the future. */
  private final AtomicReference<@Nullable Runnable> fate = new AtomicReference<>();

  /** The scheduler's future, which completes after the release. Set before this one is shared. */
  private volatile @Nullable CompletableFuture<?> turn;

  // These are written in the turn, and read only after the scheduler's future has completed.
  private @Nullable T result;
  private @Nullable Throwable failure;
  private Latch flush = Latch.SUCCEEDED;

  @Override
  public boolean cancel(boolean mayInterruptIfRunning) {
    return tryWithdraw(() -> super.cancel(false)) || isCancelled();
  }

  @Override
  public boolean complete(T value) {
    return tryWithdraw(() -> super.complete(value)) || super.complete(value);
  }

  @Override
  public boolean completeExceptionally(Throwable thrown) {
    Objects.requireNonNull(thrown, "thrown");
    return tryWithdraw(() -> super.completeExceptionally(thrown))
        || super.completeExceptionally(thrown);
  }

  void setTurn(CompletableFuture<?> schedulersFuture) {
    turn = schedulersFuture;
  }

  CompletableFuture<?> turn() {
    return Objects.requireNonNull(turn);
  }

  /** Returns whether the body may run. A future can also be done by {@code obtrudeValue}. */
  boolean tryStart() {
    return !isDone() && fate.compareAndSet(null, STARTED);
  }

  void setResult(T value) {
    result = value;
  }

  /** Call it with the keys held. Even a failure may rest on commits that are not durable yet. */
  void endTurn(@Nullable Throwable thrown, Latch pendingFlush) {
    failure = thrown;
    flush = pendingFlush;
  }

  /** Whether {@link #settle} would not wait. Call it after the release. */
  boolean isFlushed() {
    return flush.isOpen();
  }

  /** Waits until it is flushed, or that has failed. Call it after the release. */
  void awaitFlush(Database database) {
    try {
      database.await(flush);
    } catch (RuntimeException | OutOfMemoryError leftToSettle) {
      return;
    }
  }

  /**
   * Waits for the flush, and completes the future. Call it after the release. Any threads may call
   * it, since all give it the same outcome.
   *
   * @param rejection why the scheduler could not run the body, or null
   */
  void settle(Database database, @Nullable Throwable rejection) {
    Runnable withdrawal = fate.compareAndExchange(null, STARTED);
    while (!isDone()) {
      try {
        if (withdrawal == null || withdrawal == STARTED) {
          show(outcome(database, rejection));
        } else {
          withdrawal.run();
        }
      } catch (OutOfMemoryError e) {
        FullHeap.pause();
      }
    }
  }

  /** Returns what the future must fail with, or null. */
  private @Nullable Throwable outcome(Database database, @Nullable Throwable rejection) {
    try {
      database.await(flush);
      return failure != null ? failure : rejection;
    } catch (RuntimeException flushFailed) {
      return flushFailed; // It outranks the body's outcome, which may rest on that flush.
    }
  }

  @SuppressWarnings("NullAway") // The result is null only if the body returned that.
  private void show(@Nullable Throwable thrown) {
    if (thrown == null) {
      super.complete(result);
    } else {
      super.completeExceptionally(thrown);
    }
  }

  /**
   * Leaves the queues and then completes the future, unless the body has started. The scheduler
   * calls {@link #settle} before it runs the bodies that were waiting behind this one.
   */
  private boolean tryWithdraw(Runnable completion) {
    if (isDone() || !fate.compareAndSet(null, completion)) {
      return false;
    }
    turn().cancel(false);
    completion.run();
    return true;
  }

  private static void leaveToTheBody() {
    throw new AssertionError("A call that has started cannot be withdrawn");
  }
}

package io.qcc.store.txn;

import io.qcc.engine.jvm.Headroom;
import io.qcc.store.core.Database;
import io.qcc.store.disk.Health;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Runs transactions that have no thread of their own to wait with. Thread-safe.
 *
 * <ol>
 *   <li>The caller queues a copy of the declaration in the scheduler, and returns.
 *   <li>In the turn, the executor runs the body, commits, and notes the flush that is pending. A
 *       crowded log or a full buffer pool holds it back first. To hold back the caller would bound
 *       nothing, since any number of calls may be queued by the time that they start to write.
 *   <li>The scheduler releases the keys. If the flush is over, that thread completes the future.
 *   <li>Otherwise the <i>flush waiter</i>, one thread for all calls, waits for it and gives the
 *       completion to the executor. The log only opens a latch, so no callback can hold it up.
 * </ol>
 *
 * <p>With an inline executor, steps 2 and 3 may run on a thread that is in the middle of another
 * transaction: inside its body, or releasing its keys. The body then gets a transaction of its own,
 * and the completion goes by way of step 4, so that a callback is free to use the store.
 *
 * <p>An executor may drop a completion. So each future stays in {@link #unsettled} until it is
 * done, and closing completes those that are left.
 */
public final class AsyncRunner {
  private static final long IDLE_SECONDS = 10;

  private final Database database;
  private final TransactionRunner runner;
  private final Set<CommitFuture<?>> unsettled = ConcurrentHashMap.newKeySet();

  /** Flushes end in order, so to wait for one delays no call that came after it by much. */
  private final ThreadPoolExecutor flushWaiter =
      new ThreadPoolExecutor(
          1,
          1,
          IDLE_SECONDS,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(),
          AsyncRunner::newThread);

  public AsyncRunner(Database database, TransactionRunner runner) {
    this.database = database;
    this.runner = runner;
    flushWaiter.allowCoreThreadTimeOut(true);
  }

  /** The work of a transaction that gives a result. What it throws rolls the transaction back. */
  @FunctionalInterface
  public interface Work<T extends @Nullable Object> {
    T call(RowAccess rows) throws Throwable;
  }

  /** Queues a transaction, and returns the future of its durable outcome. It never waits. */
  @SuppressWarnings("FutureReturnValueIgnored") // The outcome goes to the future that is returned.
  public <T extends @Nullable Object> CompletableFuture<T> call(
      Declaration declared, Executor executor, Work<T> work) {
    Objects.requireNonNull(executor, "executor");
    Headroom.require(Headroom.STEP_KILOBYTES);
    declared.requireOwnedBy(database);
    Declaration own = declared.copy();
    CommitFuture<T> future = new CommitFuture<>();
    try {
      future.setTurn(
          database.scheduler.callAsync(own.keys(), executor, () -> takeTurn(future, own, work)));
    } catch (IllegalStateException e) {
      throw database.isClosing() ? Health.closedFailure() : e;
    }
    unsettled.add(future);
    future.turn().whenComplete((ran, rejection) -> onReleased(future, executor, rejection));
    return future;
  }

  /**
   * Completes the futures that are left. Call it after the database has closed, when every turn and
   * every flush has ended. It waits for no thread, so a callback may close the store.
   */
  @SuppressWarnings("FutureReturnValueIgnored")
  public void close() {
    flushWaiter.shutdown();
    for (CommitFuture<?> future : unsettled) {
      future.turn().whenComplete((ran, rejection) -> settle(future, rejection));
    }
  }

  /** Returns whether the call was still wanted. */
  private <T extends @Nullable Object> boolean takeTurn(
      CommitFuture<T> future, Declaration declared, Work<T> work) {
    if (!future.tryStart()) {
      return false;
    }
    Throwable failure = null;
    try {
      runner.<Throwable>runGranted(declared, rows -> future.setResult(work.call(rows)));
    } catch (Throwable thrown) {
      failure = thrown;
    }
    future.endTurn(failure, database.pendingFlush());
    return true;
  }

  private void onReleased(
      CommitFuture<?> future, Executor executor, @Nullable Throwable rejection) {
    if (future.isFlushed() && runner.running() == null) {
      settle(future, rejection);
      return;
    }
    try {
      flushWaiter.execute(() -> awaitFlush(future, executor, rejection));
    } catch (RejectedExecutionException | OutOfMemoryError closedOrNoThread) {
      settle(future, rejection);
    }
  }

  private void awaitFlush(
      CommitFuture<?> future, Executor executor, @Nullable Throwable rejection) {
    future.awaitFlush(database);
    try {
      executor.execute(() -> settle(future, rejection));
    } catch (RuntimeException | Error rejected) {
      settle(future, rejection); // The transaction has committed, and its caller must be told.
    }
  }

  private void settle(CommitFuture<?> future, @Nullable Throwable rejection) {
    future.settle(database, rejection);
    unsettled.remove(future);
  }

  private static Thread newThread(Runnable task) {
    Thread thread = new Thread(null, task, "qcc-flush-waiter", 0, false);
    thread.setDaemon(true);
    return thread;
  }
}

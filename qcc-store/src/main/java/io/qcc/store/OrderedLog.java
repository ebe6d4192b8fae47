package io.qcc.store;

import io.qcc.api.OrderedExecutor;
import io.qcc.engine.jvm.Headroom;
import io.qcc.store.core.Database;
import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.failure.StoreFailedException;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Applies the caller's log to a store on several threads, with the result of applying it in order,
 * and each entry exactly once even across a crash. Thread-safe.
 *
 * <p>After opening, submit the log from {@link #appliedPosition} + 1, or from any earlier position.
 * Entries commit out of order, so some later ones may have been applied too: all that have are
 * skipped. A store has one such log, and at most one of these open.
 */
public final class OrderedLog implements AutoCloseable {
  private final Database database;
  private final Transactions transactions;
  private final Acknowledger acknowledger;
  private final OrderedExecutor executor;
  private final ReentrantLock submitting = new ReentrantLock();
  private final AtomicBoolean failureReported = new AtomicBoolean();

  // Guarded by the lock.
  private long lastPosition = -1;

  OrderedLog(Database database, Transactions transactions, int threads) {
    this.database = database;
    this.transactions = transactions;
    this.acknowledger = new Acknowledger(database.health);
    this.executor =
        database.scheduler.ordered(OrderedExecutor.Options.of(threads).onFailure(this::onStopped));
    try {
      acknowledger.start();
    } catch (OutOfMemoryError noMoreThreads) {
      executor.close();
      throw noMoreThreads;
    }
  }

  /**
   * Submits an entry, and waits while the backlog is full. An entry that throws or is cancelled
   * changes nothing, and counts as applied. But what another store might not meet fails this one: a
   * {@link VirtualMachineError} or a {@link LinkageError}, in the entry or in this call, and a
   * commit that is too large. A stack can also overflow before this call has begun, so after an
   * error the caller must not go on to a later position.
   *
   * @param position its place in the log: from 0, and above the last. Those left out count as
   *     applied
   * @param rows all that the body reads and writes; the set is copied
   * @param body the work
   * @return a future of whether the entry ran now, which completes once that is durable, unless the
   *     store is relaxed. Its callbacks must not wait for another entry
   */
  public CompletableFuture<Boolean> submit(long position, Rows rows, Body<?> body) {
    try {
      Headroom.require(Headroom.STEP_KILOBYTES);
      transactions.requireOwn(RowSet.of(rows));
      transactions.refuseNesting();
      database.health.check();
      LogEntry entry = new LogEntry(RowSet.copyOf(rows), Objects.requireNonNull(body, "body"));
      acknowledger.takeRoom(entry); // before the lock, which a callback that submits needs
      enqueue(position, entry);
      return entry;
    } catch (VirtualMachineError | LinkageError e) {
      // A caller that went on would leave the position out, and it would count as applied.
      try {
        database.health.note(e);
      } catch (StackOverflowError noRoomForACall) {
        database.health.tornBy = e;
      }
      throw e;
    }
  }

  /**
   * Does as {@link #submit}, for a caller that wants no future. What the entry throws goes to the
   * default handler of uncaught exceptions, as the cause of a {@link CompletionException} that
   * names the position. A failure of the store goes there once, however many entries it fails.
   *
   * @param position its place in the log
   * @param rows all that the body reads and writes
   * @param body the work
   */
  @SuppressWarnings("FutureReturnValueIgnored") // the callback is its last use
  public void execute(long position, Rows rows, Body<?> body) {
    submit(position, rows, body).exceptionally(failure -> report(position, failure));
  }

  /**
   * {@return the position up to which every entry is applied and durable, or -1} Even in a relaxed
   * store it waits for the flush.
   */
  public long appliedPosition() {
    try (PinnedSnapshot cut = database.snapshot()) {
      database.await(cut.durable);
      return cut.image.applied().watermark();
    }
  }

  /**
   * Refuses new entries, and waits until the accepted ones are applied and acknowledged.
   *
   * @throws StoreFailedException at the first call, if the store has failed, so that some may not
   *     be
   */
  @Override
  public void close() {
    refuseCallback();
    Headroom.require(Headroom.OPERATION_KILOBYTES);
    executor.close();
    if (acknowledger.close()) {
      database.health.check();
    }
  }

  void refuseCallback() {
    if (acknowledger.isCurrentThread()) {
      throw new IllegalStateException("close in a callback would wait for itself");
    }
  }

  boolean isClosed() {
    return acknowledger.isClosed();
  }

  private void enqueue(long position, LogEntry entry) {
    boolean queued = false;
    submitting.lock();
    try {
      if (position <= lastPosition) {
        throw new IllegalArgumentException(
            "Position " + position + " must be above " + lastPosition);
      } else if (database.applied.covers(lastPosition, position)) {
        entry.complete(false);
      } else {
        // One that was applied must still carry the positions left out before it.
        entry.isNew = !database.applied.covers(position - 1, position);
        Commit.Span span = new Commit.Span(lastPosition, position);
        acknowledger.expect(entry);
        executor.execute(entry.rows.declared, () -> run(entry, span));
        queued = true;
      }
      lastPosition = position;
    } finally {
      submitting.unlock();
      if (!queued && acknowledger.forget(entry)) {
        acknowledger.freeRoom(entry);
      }
    }
  }

  private void run(LogEntry entry, Commit.Span span) {
    try {
      Body<?> body = entry.started.getAndSet(true) || !entry.isNew ? txn -> {} : entry.body;
      Throwable failure = transactions.runOrdered(entry.rows, body, span);
      acknowledger.onEnded(entry, database.pendingFlush(), failure);
    } catch (RuntimeException | Error e) {
      database.health.note(e); // before the keys go, so that no later entry commits
      acknowledger.onFailed(entry);
    }
  }

  /**
   * Entries throw nothing at the executor, so the JVM has failed in it, and its workers are gone.
   */
  private void onStopped(Throwable cause) {
    database.health.note(cause);
    acknowledger.failExpected();
  }

  private boolean report(long position, Throwable failure) {
    if (failure instanceof StoreFailedException
        && !database.health.isGood()
        && failureReported.getAndSet(true)) {
      return false;
    }
    Thread thread = Thread.currentThread();
    thread
        .getUncaughtExceptionHandler()
        .uncaughtException(
            thread, new CompletionException("Entry " + position + " of the log failed", failure));
    return false;
  }
}

package io.qcc.store.txn;

import io.qcc.api.OrderedExecutor;
import io.qcc.engine.jvm.Headroom;
import io.qcc.store.core.Database;
import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.failure.StoreFailedException;
import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.sqlstate.Refusal;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Applies the caller's log on several threads, with its serial result. The scheduler's ordered
 * executor runs the entries, each commit marks its positions as applied, and the {@link
 * Acknowledger} completes the futures. Thread-safe.
 */
public final class OrderedApplier {
  private final Database database;
  private final TransactionRunner runner;
  private final Acknowledger acknowledger;
  private final OrderedExecutor executor;
  private final ReentrantLock submitting = new ReentrantLock();
  private final AtomicBoolean failureReported = new AtomicBoolean();

  /** Guarded by {@link #submitting}. */
  private long lastPosition = -1;

  public OrderedApplier(Database database, TransactionRunner runner, int threads) {
    this.database = database;
    this.runner = runner;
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
   * Returns a future of whether the entry ran now. If this throws an error of the JVM, the caller
   * must fail the store.
   */
  public CompletableFuture<Boolean> submit(long position, Declaration declared, RowBody<?> body) {
    Headroom.require(Headroom.STEP_KILOBYTES);
    declared.requireOwnedBy(database);
    runner.refuseNesting();
    database.health.check();
    LogEntry entry = new LogEntry(SequenceMarker.drawingInOrder(declared.copy()), body);
    acknowledger.takeRoom(entry); // This waits without the lock, which a callback may need.
    enqueue(position, entry);
    return entry;
  }

  /** Returns the position up to which every entry is applied and durable, or -1. */
  public long appliedPosition() {
    database.requireOpen();
    try (PinnedSnapshot snapshot = database.pin(List.of())) {
      database.await(snapshot.flushed);
      return snapshot.version.applied().watermark();
    }
  }

  /** Hands an entry's failure to the handler of uncaught exceptions; the store's only once. */
  public void report(long position, Throwable failure) {
    if (failure instanceof StoreFailedException
        && !database.health.isGood()
        && failureReported.getAndSet(true)) {
      return;
    }
    Thread thread = Thread.currentThread();
    thread
        .getUncaughtExceptionHandler()
        .uncaughtException(
            thread, new CompletionException("Entry " + position + " of the log failed", failure));
  }

  /** Waits until the accepted entries are acknowledged. The first call throws if some failed. */
  public void close() {
    refuseCallback();
    runner.refuseNesting();
    Headroom.require(Headroom.OPERATION_KILOBYTES);
    executor.close();
    if (acknowledger.close()) {
      database.health.check();
    }
  }

  /** Throws on the thread that completes the futures, which closing waits for. */
  public void refuseCallback() {
    if (acknowledger.isCurrentThread()) {
      throw Obstacle.IN_USE.of("close in a callback would wait for itself");
    }
  }

  public boolean isClosed() {
    return acknowledger.isClosed();
  }

  private void enqueue(long position, LogEntry entry) {
    boolean queued = false;
    submitting.lock();
    try {
      if (position <= lastPosition) {
        throw Refusal.INVALID_ARGUMENT.of(
            "Position " + position + " must be above " + lastPosition);
      } else if (database.applied.covers(lastPosition, position)) {
        entry.complete(false);
      } else {
        // An entry that was applied before a crash must still mark the positions left out before
        // it.
        entry.isNew = !database.applied.covers(position - 1, position);
        WriteSet.PositionRange positions = new WriteSet.PositionRange(lastPosition, position);
        acknowledger.expect(entry);
        executor.execute(EntryChains.keysOf(entry.declared), () -> run(entry, positions));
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

  private void run(LogEntry entry, WriteSet.PositionRange positions) {
    try {
      RowBody<?> body = entry.started.getAndSet(true) || !entry.isNew ? rows -> {} : entry.body;
      Throwable failure = runner.runOrdered(entry.declared, body, positions, null);
      acknowledger.onEnded(entry, database.pendingFlush(), failure);
      database.requestFlush();
    } catch (RuntimeException | Error e) {
      database.health.note(e); // The keys are still held, so no later entry can commit first.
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
}

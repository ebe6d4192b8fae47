package io.qcc.store;

import io.qcc.api.OrderedExecutor;
import io.qcc.store.core.Cut;
import io.qcc.store.core.Database;
import io.qcc.store.failure.StoreFailedException;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Applies the caller's log to a store on several threads, with the result of applying it in order,
 * and each entry exactly once even across a crash. Thread-safe.
 *
 * <p>After opening, submit the log from {@link #appliedPosition} + 1, or from any earlier position.
 * Entries commit out of order, so some later ones may have been applied too: all that have are
 * skipped. A store has one such log, and at most one of these open.
 */
public final class OrderedLog implements AutoCloseable {
  private static final int MAX_UNACKNOWLEDGED = 1 << 16;

  private final Semaphore room = new Semaphore(MAX_UNACKNOWLEDGED);
  private final Database database;
  private final Transactions transactions;
  private final OrderedExecutor executor;

  /** Waits for flushes and completes futures, so that no callback holds up a worker or the log. */
  private final ExecutorService acknowledger = Executors.newSingleThreadExecutor(this::newThread);

  private final CompletableFuture<Boolean> drained = new CompletableFuture<>();
  private final ReentrantLock submitting = new ReentrantLock();
  private volatile @Nullable Thread acknowledging;

  // Guarded by the lock.
  private long lastPosition = -1;

  OrderedLog(Database database, Transactions transactions, int threads) {
    this.database = database;
    this.transactions = transactions;
    this.executor = database.scheduler.ordered(threads);
  }

  /**
   * Submits an entry, and waits while the backlog is full. An entry that throws or is cancelled
   * changes nothing, and counts as applied. But a {@link VirtualMachineError} or a {@link
   * LinkageError} fails the store, since another machine might not meet it.
   *
   * @param position its place in the log: from 0, and above the last. Those left out count as
   *     applied
   * @param rows all that the body reads and writes; the set is copied
   * @param body the work
   * @return a future of whether the entry ran now, which completes once that is durable, unless the
   *     store is relaxed. Its callbacks must not wait for another entry
   */
  public CompletableFuture<Boolean> submit(long position, Rows rows, Body<?> body) {
    transactions.requireOwn(RowSet.of(rows));
    transactions.refuseNesting();
    database.health.check();
    Entry entry = new Entry(RowSet.copyOf(rows), Objects.requireNonNull(body, "body"));
    // Before the lock, which a callback that submits needs. Callbacks free the room, so never wait
    // for it.
    if (Thread.currentThread() != acknowledging) {
      room.acquireUninterruptibly();
      entry.hasRoom = true;
    }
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
        executor.execute(entry.rows.declared, () -> run(entry, span));
        queued = true;
      }
      lastPosition = position;
      return entry;
    } finally {
      submitting.unlock();
      room.release(entry.hasRoom && !queued ? 1 : 0);
    }
  }

  /**
   * Does as {@link #submit}, for a caller that wants no future. What the entry throws goes to the
   * default handler of uncaught exceptions, as the cause of a {@link CompletionException} that
   * names the position.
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
    try (Cut cut = database.snapshot()) {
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
    executor.close();
    boolean first;
    synchronized (acknowledger) {
      first = !isClosed();
      if (first) {
        acknowledger.execute(() -> drained.complete(true));
        acknowledger.shutdown();
      }
    }
    drained.join();
    if (first) {
      database.health.check();
    }
  }

  void refuseCallback() {
    if (Thread.currentThread() == acknowledging) {
      throw new IllegalStateException("close in a callback would wait for itself");
    }
  }

  boolean isClosed() {
    return acknowledger.isShutdown();
  }

  private void run(Entry entry, Commit.Span span) {
    Throwable failure;
    try {
      Body<?> body = entry.started.getAndSet(true) || !entry.isNew ? txn -> {} : entry.body;
      failure = transactions.runOrdered(entry.rows, body, span);
    } catch (RuntimeException | Error storeFailed) {
      database.health.note(storeFailed); // before the keys go, so that no later entry commits
      failure = storeFailed;
    }
    acknowledge(entry, failure);
  }

  private void acknowledge(Entry entry, @Nullable Throwable failure) {
    CompletableFuture<Boolean> flush = database.pendingFlush();
    acknowledger.execute(
        () -> {
          Throwable outcome = flush.join() ? failure : database.health.refusal();
          room.release(entry.hasRoom ? 1 : 0);
          if (outcome == null) {
            entry.complete(entry.isNew);
          } else {
            entry.completeExceptionally(outcome);
          }
        });
  }

  private Thread newThread(Runnable work) {
    Thread thread = new Thread(null, work, "qcc-acknowledger", 0, false);
    acknowledging = thread;
    return thread;
  }

  private static final class Entry extends CompletableFuture<Boolean> {
    final RowSet rows;
    final Body<?> body;

    /** Set by whoever starts or cancels it. */
    final AtomicBoolean started = new AtomicBoolean();

    // Written before it is handed to the executor.
    boolean hasRoom;
    boolean isNew;

    Entry(RowSet rows, Body<?> body) {
      this.rows = rows;
      this.body = body;
    }

    @Override
    public boolean cancel(boolean mayInterruptIfRunning) {
      return started.getAndSet(true) ? isCancelled() : super.cancel(false);
    }
  }

  private static boolean report(long position, Throwable failure) {
    Thread thread = Thread.currentThread();
    thread
        .getUncaughtExceptionHandler()
        .uncaughtException(
            thread, new CompletionException("Entry " + position + " of the log failed", failure));
    return false;
  }
}

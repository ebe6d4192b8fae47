package io.qcc.store.txn;

import io.qcc.engine.jvm.FullHeap;
import io.qcc.store.disk.Health;
import io.qcc.store.sync.Latch;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/**
 * The thread that waits for the flushes of an ordered log's entries and completes their futures, so
 * that no callback holds up a worker or the log's own thread.
 *
 * <p>An entry is <i>expected</i> before the executor gets it, and <i>due</i> once it has run. If
 * the executor loses some, all that are still expected become due as failures. Moving an entry
 * needs no memory, and completing one is tried again until the heap has room. So every future
 * completes.
 */
final class Acknowledger {
  private static final int MAX_UNACKNOWLEDGED = 1 << 16;

  /** Stands for a flush that will never come. */
  private static final Latch LOST = new Latch();

  static {
    LOST.open(false);
  }

  private final Semaphore room = new Semaphore(MAX_UNACKNOWLEDGED);
  private final Health health;
  private final Thread thread = new Thread(null, this::work, "qcc-acknowledger", 0, false);
  private final Latch ended = new Latch();

  // Guarded by this.
  private final Entries expected = new Entries();
  private final Entries due = new Entries();
  private boolean closed;

  Acknowledger(Health health) {
    this.health = health;
    thread.setDaemon(false);
  }

  void start() {
    thread.start();
  }

  boolean isCurrentThread() {
    return Thread.currentThread() == thread;
  }

  /**
   * Waits while too many entries are unacknowledged. A callback that submits an entry never waits,
   * since it runs on the very thread that frees the room.
   */
  void takeRoom(LogEntry entry) {
    if (!isCurrentThread()) {
      room.acquireUninterruptibly();
      entry.hasRoom = true;
    }
  }

  void freeRoom(LogEntry entry) {
    if (entry.hasRoom) {
      room.release();
    }
  }

  synchronized void expect(LogEntry entry) {
    expected.add(entry);
  }

  /**
   * Stops expecting an entry that will not run. Returns false if it is already being acknowledged
   * as a failure.
   */
  synchronized boolean forget(LogEntry entry) {
    if (entry.list == expected) {
      expected.remove(entry);
    }
    return entry.flush != LOST;
  }

  synchronized void onEnded(LogEntry entry, Latch flush, @Nullable Throwable failure) {
    if (entry.list == expected) {
      expected.remove(entry);
      entry.flush = flush;
      entry.failure = failure;
      if (due.first == null) {
        notifyAll();
      }
      due.add(entry);
    }
  }

  /** Makes an expected entry due as a failure. Call it only after the store has failed. */
  void onFailed(LogEntry entry) {
    onEnded(entry, LOST, null);
  }

  /**
   * Makes all expected entries due as failures. Call it when the store has failed, and no entry
   * will run any more.
   */
  synchronized void failExpected() {
    for (LogEntry entry = expected.first; entry != null; entry = expected.first) {
      onFailed(entry);
    }
  }

  /**
   * Waits for the thread to complete all futures. Call it after the executor has ended.
   *
   * @return whether this was the first call
   */
  boolean close() {
    boolean first;
    synchronized (this) {
      first = !closed;
      notifyAll();
      closed = true;
    }
    ended.await();
    return first;
  }

  synchronized boolean isClosed() {
    return closed;
  }

  private void work() {
    for (LogEntry entry = take(); entry != null; entry = take()) {
      boolean flushed = entry.flush.await();
      freeRoom(entry);
      while (!tryComplete(entry, flushed)) {
        FullHeap.pause();
      }
      // An interrupt that one callback left set is not meant for the next.
      Thread.interrupted();
    }
    ended.open(true);
  }

  private boolean tryComplete(LogEntry entry, boolean flushed) {
    assert isCurrentThread();
    try {
      Throwable failure = flushed ? entry.failure : health.refusal();
      if (failure == null) {
        entry.complete(entry.isNew);
      } else {
        entry.completeExceptionally(failure);
      }
      return true;
    } catch (OutOfMemoryError e) {
      return false;
    }
  }

  /** Waits for a due entry and takes it. Returns null once this is closed and none is due. */
  private synchronized @Nullable LogEntry take() {
    assert isCurrentThread();
    while (due.first == null && !closed) {
      pause();
    }
    LogEntry entry = due.first;
    if (entry != null) {
      due.remove(entry);
    }
    return entry;
  }

  @SuppressWarnings("WaitNotInLoop") // The caller loops.
  private void pause() {
    try {
      wait();
    } catch (InterruptedException | OutOfMemoryError interrupted) {
      return; // Only closing ends the thread.
    }
  }

  /** A list that is linked through its entries. */
  static final class Entries {
    @Nullable LogEntry first;
    private @Nullable LogEntry last;

    void add(LogEntry entry) {
      entry.list = this;
      entry.previous = last;
      if (last == null) {
        first = entry;
      } else {
        last.next = entry;
      }
      last = entry;
    }

    void remove(LogEntry entry) {
      if (entry.previous == null) {
        first = entry.next;
      } else {
        entry.previous.next = entry.next;
      }
      if (entry.next == null) {
        last = entry.previous;
      } else {
        entry.next.previous = entry.previous;
      }
      entry.list = null;
      entry.previous = null;
      entry.next = null;
    }
  }
}

package io.qcc.engine;

import java.lang.invoke.VarHandle;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The tasks that are accepted and have not ended: their order, their bound, and the submitters that
 * wait for room.
 *
 * <p>A submitter sets the alarm and then reads the count of ends; a worker counts an end and then
 * reads the alarm. So the submitter sees the room, or the worker rings.
 */
final class Backlog {
  private static final long NO_SIGNAL = Long.MAX_VALUE;

  /** For this long a submitter holds out for plenty of room, rather than wake for every task. */
  private static final long BATCHING_NANOS = 5_000_000;

  private final ReentrantLock lock = new ReentrantLock();
  private final Condition room = lock.newCondition();
  private final int bound;
  private final Ends ends = new Ends();

  /** Workers that may be running a task or a callback, either of which can submit more. */
  final AtomicInteger busyWorkers = new AtomicInteger();

  /**
   * The failure that has stopped the executor, after which the order and the count of tasks mean
   * nothing. It is assigned and not passed to a method, since the stack may have no room for a
   * call.
   */
  volatile @Nullable Throwable abandonedFor;

  /** Written under the lock. */
  private volatile boolean closed;

  // Guarded by the lock.
  private final DependencyGraph graph = new DependencyGraph();
  private final PendingFutures futures = new PendingFutures();
  private long accepted;
  private long endedAtLeast;

  Backlog(int bound) {
    this.bound = bound;
  }

  /** What became of a submission. */
  enum AddResult {
    READY,
    WAITING,
    NO_ROOM
  }

  /**
   * Gives a task its place, once there is room.
   *
   * @param mayWait false to exceed the bound instead
   * @param fromOwnWorker whether it is accepted even while the backlog drains
   */
  AddResult add(Task task, long timeoutNanos, boolean mayWait, boolean fromOwnWorker)
      throws InterruptedException {
    lock.lock();
    try {
      boolean hasRoom = !mayWait || !isFull() || awaitRoom(timeoutNanos);
      if (abandonedFor != null) {
        throw new RejectedExecutionException("The executor has stopped", abandonedFor);
      } else if (closed && !fromOwnWorker) {
        throw new RejectedExecutionException("The executor is closed");
      } else if (!hasRoom) {
        return AddResult.NO_ROOM;
      }
      accepted++;
      futures.add(task);
      return graph.add(task) ? AddResult.READY : AddResult.WAITING;
    } catch (VirtualMachineError | LinkageError e) {
      abandonedFor = e; // under the lock, so that nothing is linked behind a half-linked task
      throw e;
    } finally {
      lock.unlock();
    }
  }

  void countEnd() {
    ends.count.increment();
    VarHandle.fullFence(); // a LongAdder's update is only a release, which a later read may pass
    long signalAt = ends.signalAt;
    if (signalAt != NO_SIGNAL && ends.count.sum() >= signalAt) {
      signalSubmitters(false);
    }
  }

  void close() {
    signalSubmitters(true);
  }

  /** Cancels the tasks that have not started. Call once it is closed and no worker is left. */
  void cancelAll() {
    futures.cancelAll();
  }

  /**
   * Whether the workers may end: it is abandoned; or it is closed, every task has ended, and nobody
   * is left who could add another.
   */
  boolean isDrained() {
    if (abandonedFor != null || !closed) {
      return abandonedFor != null;
    }
    lock.lock();
    try {
      return ends.count.sum() == accepted && busyWorkers.get() == 0;
    } finally {
      lock.unlock();
    }
  }

  private void signalSubmitters(boolean closing) {
    lock.lock();
    try {
      if (closing) {
        closed = true;
      }
      ends.signalAt = NO_SIGNAL;
      room.signalAll();
    } finally {
      lock.unlock();
    }
  }

  /** Reads the workers' cache line only when the backlog seems full. */
  private boolean isFull() {
    if (accepted - endedAtLeast >= bound) {
      endedAtLeast = ends.count.sum();
    }
    return accepted - endedAtLeast >= bound;
  }

  private boolean awaitRoom(long timeoutNanos) throws InterruptedException {
    long start = System.nanoTime();
    for (boolean batching = true; ; batching = false) {
      ends.signalAt = Math.min(ends.signalAt, accepted - bound + 1 + (batching ? bound / 8 : 0));
      long remaining = timeoutNanos - (System.nanoTime() - start);
      if (closed || !isFull() || remaining <= 0) {
        return !isFull();
      }
      room.awaitNanos(batching ? Math.min(remaining, BATCHING_NANOS) : remaining);
      if (!isFull()) {
        return true;
      }
    }
  }

  /** What workers touch after each task, away from the fields that submitters write. */
  private static final class Ends extends Padded {
    /** Striped. A sum includes every end that was counted before it began. */
    final LongAdder count = new LongAdder();

    /** Written under the lock. */
    volatile long signalAt = NO_SIGNAL;
  }
}

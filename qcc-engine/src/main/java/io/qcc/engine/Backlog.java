package io.qcc.engine;

import java.lang.invoke.VarHandle;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The tasks that an ordered executor has accepted and that have not ended. This class keeps their
 * order, bounds their number, and makes submitters wait for room. Its lock is the <i>submitters'
 * lock</i>, which a worker takes only to signal that there is room, or to shut down.
 *
 * <p>A submitter that waits for room sets {@code signalAt}, and then reads the count of ended
 * tasks. A worker counts an ended task, and then reads {@code signalAt}. So either the submitter
 * sees the room, or the worker signals it.
 */
final class Backlog {
  private static final long NO_SIGNAL = Long.MAX_VALUE;

  /**
   * A submitter that finds the backlog full first waits this long for an eighth of it to be free,
   * so that it is not woken for every task that ends.
   */
  private static final long BATCHING_NANOS = 5_000_000;

  private final ReentrantLock lock = new ReentrantLock();
  private final Condition room = lock.newCondition();
  private final int bound;
  private final Ends ends = new Ends();

  /**
   * The number of workers that may be running a task or a callback, either of which can submit
   * more.
   */
  final AtomicInteger busyWorkers = new AtomicInteger();

  /**
   * The failure that has stopped the executor, after which the order and the count of tasks mean
   * nothing. Threads assign this field directly, since their stack may have no room for a call.
   */
  volatile @Nullable Throwable abandonedFor;

  /** Written under the lock. */
  private volatile boolean closed;

  // Guarded by the lock.
  private final DependencyGraph graph;
  private final PendingFutures futures = new PendingFutures(lock);
  private long accepted;
  private long endedAtLeast; // the count of ended tasks when it was last read

  Backlog(int bound, ReadyTasks ready) {
    this.bound = bound;
    this.graph = new DependencyGraph(lock, ready);
  }

  /** What became of a submission. */
  enum AddResult {
    READY,
    WAITING,
    NO_ROOM
  }

  /**
   * Accepts a task once there is room, and links it behind the tasks that it conflicts with.
   *
   * @param mayWait whether to wait while the backlog is full; if false, the bound is exceeded
   *     instead
   * @param fromOwnWorker whether one of this executor's workers submits it, which is allowed even
   *     after closing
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
      // This is set under the lock, so that no task is linked behind a half-linked one.
      abandonedFor = e;
      throw e;
    } finally {
      lock.unlock();
    }
  }

  void countEnd() {
    ends.count.increment();
    // A LongAdder's update is only a release, so without a fence the read below could pass it.
    VarHandle.fullFence();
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
    assert closed;
    futures.cancelAll();
  }

  /**
   * Whether the workers may end. They may if the executor is abandoned. They also may if it is
   * closed, every task has ended, and no worker is busy, since a busy one could still submit a
   * task.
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

  /**
   * Whether the bound is reached. Reading the count of ended tasks takes cache lines from the
   * workers, so that is done only if the last count that was read says that the backlog is full.
   */
  private boolean isFull() {
    assert lock.isHeldByCurrentThread();
    if (accepted - endedAtLeast >= bound) {
      endedAtLeast = ends.count.sum();
    }
    return accepted - endedAtLeast >= bound;
  }

  private boolean awaitRoom(long timeoutNanos) throws InterruptedException {
    assert lock.isHeldByCurrentThread();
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

  /**
   * The fields that workers touch after each task. They have an object of their own, so that they
   * share no cache line with the fields that submitters write.
   */
  private static final class Ends extends Padded {
    /**
     * The number of tasks that have ended. A sum includes every end that was counted before it
     * began.
     */
    final LongAdder count = new LongAdder();

    /** The count at which a worker must signal the submitters. Written under the lock. */
    volatile long signalAt = NO_SIGNAL;
  }
}

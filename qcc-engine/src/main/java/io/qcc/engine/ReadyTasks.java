package io.qcc.engine;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.jctools.queues.varhandle.MpmcVarHandleArrayQueue;
import org.jspecify.annotations.Nullable;

/**
 * The tasks that follow nobody any more, and the workers that sleep for want of one.
 *
 * <p>A task that continues a chain goes ahead of the others. Otherwise the longest chain would be
 * left for last, and run on one thread.
 *
 * <p>A producer adds and then looks for sleepers. A worker counts itself as one and then looks for
 * tasks. Both first steps are atomic updates, so one of the two sees the other.
 */
final class ReadyTasks {
  private final TaskQueue chained = new TaskQueue(1 << 10);
  private final TaskQueue fresh = new TaskQueue(1 << 14);

  /** Workers that are asleep or about to be, and that no permit has been released for. */
  private final AtomicInteger sleepers = new AtomicInteger();

  private final Semaphore wakeUps = new Semaphore(0);

  /** Never blocks. The caller then wakes a worker, or is one that is about to poll. */
  void add(Task task, boolean continuesChain) {
    (continuesChain ? chained : fresh).add(task);
  }

  /** Now and then a worker asks for a fresh one first, so that an endless chain starves none. */
  @Nullable Task poll(boolean freshFirst) {
    Task task = (freshFirst ? fresh : chained).poll();
    return task != null ? task : (freshFirst ? chained : fresh).poll();
  }

  void wake(int workers) {
    for (int i = 0; i < workers && tryTakeSleeper(); i++) {
      wakeUps.release();
    }
  }

  /**
   * Wakes even a worker that was taken by a thread whose stack then overflowed. A permit that is
   * left over only makes a worker look once more.
   */
  void wakeAll(int workers) {
    wakeUps.release(workers);
  }

  /** Sleeps until woken, unless there is a task or {@code stayAwake} holds. */
  void sleep(BooleanSupplier stayAwake) {
    sleepers.incrementAndGet();
    boolean needed = !chained.isEmpty() || !fresh.isEmpty() || stayAwake.getAsBoolean();
    if (!needed || !tryTakeSleeper()) {
      wakeUps.acquireUninterruptibly();
    }
  }

  private boolean tryTakeSleeper() {
    // With no lambda, whose first use would need the heap.
    for (int count = sleepers.get(); count > 0; count = sleepers.get()) {
      if (sleepers.compareAndSet(count, count - 1)) {
        return true;
      }
    }
    return false;
  }

  /** An array for speed, and a list for what does not fit, since adding must never block. */
  private static final class TaskQueue {
    private final Queue<Task> array;
    private final Queue<Task> overflow = new ConcurrentLinkedQueue<>();

    TaskQueue(int capacity) {
      array = new MpmcVarHandleArrayQueue<>(capacity);
    }

    void add(Task task) {
      if (!overflow.isEmpty() || !array.offer(task)) {
        overflow.add(task);
      }
    }

    @Nullable Task poll() {
      Task task = array.poll();
      return task != null ? task : overflow.poll();
    }

    boolean isEmpty() {
      return array.isEmpty() && overflow.isEmpty();
    }
  }
}

package io.qcc.engine;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.jctools.queues.varhandle.MpmcVarHandleArrayQueue;
import org.jspecify.annotations.Nullable;

/**
 * The run queue of an ordered executor: the tasks whose predecessors have all ended. Workers sleep
 * here while there are none.
 *
 * <p>A <i>chained</i> task, which is the first that the end of a task has made ready, or was
 * blocked, goes ahead of the other, <i>fresh</i> ones. Otherwise the longest chain would be left
 * for last, and run on one thread.
 *
 * <p>A producer adds and then looks for sleepers. A worker counts itself as one and then looks for
 * tasks. Both first steps are atomic updates, so one of the two sees the other.
 */
final class ReadyTasks {
  private final TaskQueue chained = new TaskQueue(1 << 10);
  private final TaskQueue fresh = new TaskQueue(1 << 14);

  /**
   * The number of workers that are asleep or about to be, and for which no permit has been
   * released.
   */
  private final AtomicInteger sleepers = new AtomicInteger();

  private final Semaphore wakeUps = new Semaphore(0);

  /**
   * Adds a task, and never blocks. The caller must then wake a worker, unless it is itself a worker
   * that is about to poll.
   */
  void add(Task task, boolean continuesChain) {
    (continuesChain ? chained : fresh).add(task);
  }

  /**
   * Returns a task, or null. Now and then a worker asks for a fresh task first, so that an endless
   * chain cannot starve those.
   */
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
   * Releases a permit for each worker, whatever the count of sleepers says. That count is too low
   * if a thread's stack has overflowed between lowering it and releasing the permit. A permit that
   * is left over only makes a worker look for tasks once more.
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
    // This is a loop and not getAndUpdate, since the first use of a lambda allocates, and the heap
    // may be full.
    for (int count = sleepers.get(); count > 0; count = sleepers.get()) {
      if (sleepers.compareAndSet(count, count - 1)) {
        return true;
      }
    }
    return false;
  }

  /**
   * An unbounded queue, since adding must never block. It uses an array for speed, and a linked
   * list for what does not fit.
   */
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

package io.qcc.epoch;

import java.util.ArrayList;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jctools.queues.MessagePassingQueue;
import org.jctools.queues.varhandle.MpscUnboundedVarHandleArrayQueue;
import org.jspecify.annotations.Nullable;

/**
 * The thread that runs deferred callbacks, in order and in batches, each after a grace period.
 *
 * <p>A callback first reserves room in the backlog, which may be refused, and is then submitted,
 * which cannot be. So a container can reserve before it removes, and never loses a value. The
 * thread sleeps only while the backlog is zero, and whoever raises it from there wakes it.
 */
final class Reclaimer {
  private static final long CLOSED = Long.MIN_VALUE;
  private static final int QUEUE_CHUNK = 1024;
  private static final int MAX_BATCH = 1 << 16;
  private static final long GATHER_NANOS = 1_000_000;
  private static final long MIN_POLL_NANOS = 50_000;
  private static final long MAX_POLL_NANOS = 10_000_000;
  private static final long HIGH_WATER_MARK = 4096;

  private final GracePeriods periods;
  private final Reporter reporter;
  private final long bound;
  private final long highWaterMark;

  /** Closes the guards that a callback left open, and tells whether there were any. */
  private final BooleanSupplier closeOpenGuards;

  private final MessagePassingQueue<Runnable> queue =
      new MpscUnboundedVarHandleArrayQueue<>(QUEUE_CHUNK);

  /**
   * The number of reservations whose callbacks have not run. The sign bit is set once the domain is
   * closed and refuses more.
   */
  private final AtomicLong backlog = new AtomicLong();

  /**
   * The callbacks that have been taken from the queue and have not run yet. Confined to the
   * reclaimer thread.
   */
  private final ArrayList<Runnable> batch = new ArrayList<>();

  private final AtomicLong reclaimed = new AtomicLong();
  private final AtomicInteger barriers = new AtomicInteger();
  private final Thread thread = new Thread(null, this::work, "qcc-reclaimer", 0, false);

  /** Set under this object's lock, once the thread has been started. */
  private volatile boolean started;

  /** The failure that has killed the reclaimer thread, or null. */
  private volatile @Nullable Throwable fatal;

  Reclaimer(GracePeriods periods, Reporter reporter, long bound, BooleanSupplier closeOpenGuards) {
    this.periods = periods;
    this.reporter = reporter;
    this.bound = bound;
    this.highWaterMark = Math.min(HIGH_WATER_MARK, bound / 2 + 1);
    this.closeOpenGuards = closeOpenGuards;
    thread.setDaemon(true);
  }

  static IllegalStateException closedFailure() {
    return new IllegalStateException("The domain is closed");
  }

  boolean isCurrentThread() {
    return thread == Thread.currentThread();
  }

  long backlog() {
    return backlog.get() & ~CLOSED;
  }

  long reclaimed() {
    return reclaimed.get();
  }

  /**
   * Reserves room for one callback, or throws if the backlog is full or closed. {@link #submit} or
   * {@link #cancel} must follow.
   */
  void reserve() {
    if (!tryReserve(bound)) {
      throw closedFailure();
    }
  }

  /**
   * Queues a callback for which room is reserved. If the heap is full, it gives the reservation
   * back and throws.
   */
  void submit(Runnable callback) {
    try {
      queue.offer(callback);
    } catch (OutOfMemoryError e) {
      cancel();
      throw e;
    }
  }

  void cancel() {
    backlog.decrementAndGet();
  }

  /**
   * Queues a callback that a pin has postponed. It ignores the bound, since the callback was
   * accepted once already. If the domain is closed, the callback runs on the calling thread.
   */
  void resubmit(Runnable callback) {
    if (tryReserve(Long.MAX_VALUE)) {
      submit(callback);
    } else {
      reporter.run(callback);
    }
  }

  void barrier() {
    Barrier barrier = new Barrier();
    barriers.incrementAndGet();
    try {
      if (tryReserve(Long.MAX_VALUE)) {
        submit(barrier);
        LockSupport.unpark(thread);
      }
      // If the domain is closing, no barrier was queued, and this waits for the thread to end.
      await(barrier);
    } finally {
      barriers.decrementAndGet();
    }
  }

  void close() {
    start();
    backlog.getAndUpdate(count -> count | CLOSED);
    LockSupport.unpark(thread);
    await(new Barrier());
  }

  /**
   * Waits until a barrier has been passed or the thread has ended, and keeps an interrupt. It parks
   * instead of joining a future, which on a ForkJoinPool would run the pool's other tasks.
   */
  private void await(Barrier barrier) {
    assert !isCurrentThread();
    boolean interrupted = false;
    for (long pause = MIN_POLL_NANOS; !barrier.passed && thread.isAlive(); ) {
      LockSupport.parkNanos(this, pause);
      pause = Math.min(2 * pause, MAX_POLL_NANOS);
      interrupted |= Thread.interrupted();
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    if (!barrier.passed && fatal != null) {
      throw new IllegalStateException("The reclaimer thread has died", fatal);
    }
  }

  /**
   * Reserves room for one callback. Returns false if the domain is closed, and throws if the
   * backlog is at the limit. The reclaimer thread itself is never refused.
   */
  private boolean tryReserve(long limit) {
    // Start the thread first, so that nothing is reserved if the JVM cannot start another.
    start();
    long before;
    do {
      before = backlog.get();
      if ((before < 0 || before >= limit) && !isCurrentThread()) {
        if (before < 0) {
          return false;
        }
        throw new RejectedExecutionException(
            "The backlog is at its bound of " + limit + " callbacks: wait with barrier()");
      }
    } while (!backlog.compareAndSet(before, before + 1));
    if (before == 0 || before + 1 == highWaterMark) {
      LockSupport.unpark(thread);
    }
    return true;
  }

  private void start() {
    if (!started) {
      synchronized (this) {
        if (!started) {
          thread.start();
          started = true;
        }
      }
    }
  }

  /**
   * Whether to hurry: the domain is closing, the backlog is at its high-water mark, or a barrier
   * waits.
   */
  private boolean isExpedited() {
    long count = backlog.get();
    return count < 0 || count >= highWaterMark || barriers.get() > 0;
  }

  private void work() {
    try {
      runUntilClosed();
    } catch (RuntimeException | Error e) {
      fatal = e;
      reporter.fail(e);
    }
  }

  private void runUntilClosed() {
    while (backlog.get() != CLOSED) {
      // Clear any interrupt, or parking would return at once.
      Thread.interrupted();
      if (backlog.get() == 0) {
        LockSupport.park(this);
      } else {
        if (!isExpedited() || queue.isEmpty()) {
          LockSupport.parkNanos(this, isExpedited() ? 1 : GATHER_NANOS);
        }
        tryBatch();
      }
    }
  }

  /**
   * Runs a batch. If the heap is full, which may be temporary, the batch is kept for the next try.
   */
  private void tryBatch() {
    try {
      runBatch();
    } catch (OutOfMemoryError e) {
      LockSupport.parkNanos(this, GATHER_NANOS);
    }
  }

  private void runBatch() {
    assert isCurrentThread();
    int size = (int) Math.min(backlog(), MAX_BATCH);
    // Make room first, so that a full heap cannot lose a callback between the queue and the batch.
    batch.ensureCapacity(size);
    queue.drain(batch::add, size - batch.size());
    periods.await(periods.start(), Long.MAX_VALUE, false, this::isExpedited);
    int uncounted = 0;
    for (Runnable callback : batch) {
      if (callback instanceof Barrier) {
        // Count these before the barrier runs, so that its waiter finds room in the backlog.
        count(uncounted);
        uncounted = 0;
        cancel();
      } else {
        uncounted++;
      }
      reporter.run(callback);
    }
    batch.clear();
    count(uncounted);
    if (closeOpenGuards.getAsBoolean()) {
      reporter.fail(new IllegalStateException("A callback left a guard open"));
    }
  }

  private void count(int callbacks) {
    reclaimed.addAndGet(callbacks);
    backlog.addAndGet(-callbacks);
  }

  private static final class Barrier implements Runnable {
    private final Thread waiter = Thread.currentThread();
    private volatile boolean passed;

    @Override
    public void run() {
      passed = true;
      LockSupport.unpark(waiter);
    }
  }
}

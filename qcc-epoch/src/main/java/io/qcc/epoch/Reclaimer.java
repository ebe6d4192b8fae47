package io.qcc.epoch;

import java.util.ArrayList;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jctools.queues.MessagePassingQueue;
import org.jctools.queues.varhandle.MpscUnboundedVarHandleArrayQueue;

/**
 * The thread that runs deferred callbacks, in order and in batches, each after a grace period.
 *
 * <p>A callback first reserves its place in the backlog, which may be refused, and is then
 * submitted, which cannot be. So a container can reserve before it removes, and never loses a
 * value. The thread sleeps only while the backlog is zero, and whoever raises it from there wakes
 * it.
 */
final class Reclaimer {
  private static final long CLOSED = Long.MIN_VALUE;
  private static final int QUEUE_CHUNK = 1024;
  private static final int MAX_BATCH = 1 << 16;
  private static final long GATHER_NANOS = 1_000_000;
  private static final long PILE = 4096;

  private final GracePeriods periods;
  private final Reports reports;
  private final long bound;
  private final long pile;

  /** Closes the guards that a callback left open, and tells whether there were any. */
  private final BooleanSupplier abandonGuards;

  private final MessagePassingQueue<Runnable> queue =
      new MpscUnboundedVarHandleArrayQueue<>(QUEUE_CHUNK);

  /** Places reserved whose callbacks have not run, and in the sign bit whether more are refused. */
  private final AtomicLong backlog = new AtomicLong();

  /** Taken from the queue, and not run yet. Confined to the thread. */
  private final ArrayList<Runnable> batch = new ArrayList<>();

  private final AtomicLong reclaimed = new AtomicLong();
  private final AtomicInteger barriers = new AtomicInteger();
  private final Thread thread = new Thread(null, this::work, "qcc-reclaimer", 0, false);
  private final AtomicBoolean started = new AtomicBoolean();
  private final CompletableFuture<Boolean> ended = new CompletableFuture<>();

  Reclaimer(GracePeriods periods, Reports reports, long bound, BooleanSupplier abandonGuards) {
    this.periods = periods;
    this.reports = reports;
    this.bound = bound;
    this.pile = Math.min(PILE, bound / 2 + 1);
    this.abandonGuards = abandonGuards;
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

  /** {@link #submit} or {@link #cancel} must follow. */
  void reserve() {
    if (!tryReserve(bound)) {
      throw closedFailure();
    }
  }

  void submit(Runnable callback) {
    queue.offer(callback);
  }

  void cancel() {
    backlog.decrementAndGet();
  }

  /** For a callback that was accepted once already. After the thread has gone, it runs here. */
  void resubmit(Runnable callback) {
    if (tryReserve(Long.MAX_VALUE)) {
      submit(callback);
    } else {
      reports.run(callback);
    }
  }

  void barrier() {
    if (!tryReserve(Long.MAX_VALUE)) {
      ended.join();
      return;
    }
    Barrier barrier = new Barrier();
    barriers.incrementAndGet();
    submit(barrier);
    wake();
    barrier.join();
    barriers.decrementAndGet();
  }

  void close() {
    backlog.getAndUpdate(count -> count | CLOSED);
    wake();
    ended.join();
    while (thread.isAlive()) {
      LockSupport.parkNanos(this, 10_000); // it has only its exit left
    }
  }

  /** Returns false if closed. */
  private boolean tryReserve(long limit) {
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
    if (before == 0 || before + 1 == pile) {
      wake();
    }
    return true;
  }

  private void wake() {
    if (!started.get() && started.compareAndSet(false, true)) {
      thread.start();
    }
    LockSupport.unpark(thread);
  }

  private boolean isPressed() {
    long count = backlog.get();
    return count < 0 || count >= pile || barriers.get() > 0;
  }

  private void work() {
    while (backlog.get() != CLOSED) {
      Thread.interrupted(); // or no park would hold
      if (backlog.get() == 0) {
        LockSupport.park(this);
      } else {
        if (!isPressed() || queue.isEmpty()) {
          LockSupport.parkNanos(this, isPressed() ? 1 : GATHER_NANOS);
        }
        tryBatch();
      }
    }
    ended.complete(true);
  }

  /** If the thread died, every barrier would hang. */
  private void tryBatch() {
    try {
      runBatch();
    } catch (OutOfMemoryError e) {
      LockSupport.parkNanos(this, GATHER_NANOS);
    }
  }

  private void runBatch() {
    int size = (int) Math.min(backlog(), MAX_BATCH);
    batch.ensureCapacity(size); // first, so that no callback is lost between the two
    queue.drain(batch::add, size - batch.size());
    periods.await(periods.start(), Long.MAX_VALUE, false, this::isPressed);
    int uncounted = 0;
    for (Runnable callback : batch) {
      if (callback instanceof Barrier) {
        count(uncounted); // first, so that whoever waits finds the room
        uncounted = 0;
        cancel();
      } else {
        uncounted++;
      }
      reports.run(callback);
    }
    batch.clear();
    count(uncounted);
    if (abandonGuards.getAsBoolean()) {
      reports.fail(new IllegalStateException("A callback left a guard open"));
    }
  }

  private void count(int callbacks) {
    reclaimed.addAndGet(callbacks);
    backlog.addAndGet(-callbacks);
  }

  private static final class Barrier extends CompletableFuture<Boolean> implements Runnable {
    @Override
    public void run() {
      complete(true);
    }
  }
}

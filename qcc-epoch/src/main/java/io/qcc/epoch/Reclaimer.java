package io.qcc.epoch;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jctools.queues.MessagePassingQueue;
import org.jctools.queues.varhandle.MpscUnboundedVarHandleArrayQueue;

/** The thread that runs deferred callbacks, in order and in batches, each after a grace period. */
final class Reclaimer {
  private static final long CLOSED = Long.MIN_VALUE;
  private static final int QUEUE_CHUNK = 1024;
  private static final long GATHER_NANOS = 1_000_000;

  private final GracePeriods periods;
  private final MessagePassingQueue<Runnable> queue =
      new MpscUnboundedVarHandleArrayQueue<>(QUEUE_CHUNK);

  /** Callbacks accepted and not yet run, and in the sign bit whether more are refused. */
  private final AtomicLong backlog = new AtomicLong();

  private final Thread thread = new Thread(null, this::work, "qcc-reclaimer", 0, false);
  private final AtomicBoolean started = new AtomicBoolean();
  private final CompletableFuture<Boolean> ended = new CompletableFuture<>();

  Reclaimer(GracePeriods periods) {
    this.periods = periods;
    thread.setDaemon(true);
  }

  boolean isCurrentThread() {
    return thread == Thread.currentThread();
  }

  void defer(Runnable callback) {
    long before;
    do {
      before = backlog.get();
      if (before < 0 && !isCurrentThread()) {
        throw new IllegalStateException("The domain is closed");
      }
    } while (!backlog.compareAndSet(before, before + 1));
    queue.offer(callback);
    if (before == 0) {
      wake();
    }
  }

  void close() {
    if (backlog.getAndUpdate(count -> count | CLOSED) >= 0) {
      wake();
    }
    ended.join();
  }

  private void wake() {
    if (!started.get() && started.compareAndSet(false, true)) {
      thread.start();
    }
    LockSupport.unpark(thread);
  }

  private void work() {
    while (backlog.get() != CLOSED) {
      if (backlog.get() == 0) {
        LockSupport.park(this);
        continue;
      }
      LockSupport.parkNanos(this, GATHER_NANOS);
      List<Runnable> batch = new ArrayList<>();
      queue.drain(batch::add, queue.size());
      periods.await(periods.start());
      batch.forEach(this::run);
      backlog.addAndGet(-batch.size());
    }
    ended.complete(true);
  }

  private void run(Runnable callback) {
    try {
      callback.run();
    } catch (RuntimeException | Error failure) {
      thread.getUncaughtExceptionHandler().uncaughtException(thread, failure);
    }
  }
}

package io.qcc.cluster;

import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Daemon threads, and waits that run no other task, as a future's own do in a ForkJoinPool. */
final class Threads {
  private Threads() {}

  static ThreadFactory named(String name) {
    return task -> {
      Thread thread = new Thread(null, task, name, 0, false);
      thread.setDaemon(true);
      return thread;
    };
  }

  /** Returns a pool whose threads end when idle, and which rejects tasks when its queue is full. */
  static ExecutorService boundedPool(String name, int threads, int waiting) {
    ThreadPoolExecutor pool =
        new ThreadPoolExecutor(
            threads,
            threads,
            10,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(waiting),
            named(name));
    pool.allowCoreThreadTimeOut(true);
    return pool;
  }

  /** Returns a latch that opens when the future ends, however that is. */
  @SuppressWarnings("FutureReturnValueIgnored") // The caller reads the future itself.
  static CountDownLatch endOf(CompletableFuture<?> future) {
    CountDownLatch ended = new CountDownLatch(1);
    future.whenComplete((value, failure) -> ended.countDown());
    return ended;
  }

  /** Waits through interrupts, which it keeps, and returns whether the latch has opened. */
  static boolean await(CountDownLatch latch, long nanos) {
    long deadline = System.nanoTime() + nanos;
    boolean interrupted = false;
    try {
      while (true) {
        try {
          return CommonPoolWait.await(latch, deadline);
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  static void await(CountDownLatch latch) {
    await(latch, Long.MAX_VALUE);
  }

  /** Waits for a future's value, or throws {@link CompletionException}. */
  static <T> T resultOf(CompletableFuture<T> future) {
    if (!future.isDone()) {
      await(endOf(future));
    }
    return Objects.requireNonNull(future.getNow(null));
  }

  static void sleep(long nanos) {
    await(new CountDownLatch(1), nanos);
  }

  static boolean isPast(long deadline) {
    return System.nanoTime() - deadline >= 0;
  }

  static boolean hasSucceeded(CompletableFuture<?> future) {
    return future.isDone() && !future.isCompletedExceptionally();
  }

  static Throwable unwrap(Throwable failure) {
    return failure instanceof CompletionException && failure.getCause() != null
        ? failure.getCause()
        : failure;
  }
}

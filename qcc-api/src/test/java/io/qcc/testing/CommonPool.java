package io.qcc.testing;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * The common pool, on whose threads a wait for a future runs other tasks. For a JVM of its own,
 * with {@link #FLAGS}, since a pool of one thread is not used on JDK 17.
 */
public final class CommonPool {
  public static final List<String> FLAGS =
      List.of("-Djava.util.concurrent.ForkJoinPool.common.parallelism=2");

  private CommonPool() {}

  /** Runs the work with another task queued, and returns whether that ran in the midst of it. */
  public static boolean runsOtherTasksDuring(Actors.Work work) throws Exception {
    CountDownLatch busy = new CountDownLatch(1);
    CountDownLatch end = new CountDownLatch(1);
    ForkJoinPool.commonPool()
        .submit(
            () -> {
              busy.countDown();
              end.await(); // so that the other thread steals nothing
              return null;
            });
    awaitStart(busy);
    CountDownLatch started = new CountDownLatch(1);
    CompletableFuture<Boolean> intruded = new CompletableFuture<>();
    ForkJoinPool.commonPool()
        .execute(
            () -> {
              started.countDown();
              runWithOneQueued(work, intruded);
            });
    awaitStart(started);
    try {
      return intruded.get();
    } finally {
      end.countDown();
    }
  }

  /**
   * On JDK 17 the pool can leave a task queued while one thread is blocked and the other is idle. A
   * further task wakes the idle one.
   */
  private static void awaitStart(CountDownLatch started) throws InterruptedException {
    while (!started.await(100, TimeUnit.MILLISECONDS)) {
      ForkJoinPool.commonPool().execute(() -> {});
    }
  }

  private static void runWithOneQueued(Actors.Work work, CompletableFuture<Boolean> intruded) {
    Thread worker = Thread.currentThread();
    AtomicBoolean ranHere = new AtomicBoolean();
    CompletableFuture.runAsync(() -> ranHere.set(Thread.currentThread() == worker));
    try {
      work.run();
      intruded.complete(ranHere.get());
    } catch (Throwable failure) {
      intruded.completeExceptionally(failure);
    }
  }
}

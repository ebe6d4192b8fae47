package io.qcc.testing;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.FutureTask;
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

    CountDownLatch end = new CountDownLatch(1);
    start(
        () -> {
          end.await(); // This keeps the other thread from stealing anything.
          return null;
        });
    CompletableFuture<Boolean> intruded = new CompletableFuture<>();
    start(Executors.callable(() -> runWithOneQueued(work, intruded)));
    try {
      return intruded.get();
    } finally {
      end.countDown();
    }
  }

  /** Occupies every thread of the pool, and then has each do the work. This needs no flags. */
  public static <T> List<T> onEveryThread(Callable<T> work) throws Exception {
    CountDownLatch full = new CountDownLatch(1);
    List<FutureTask<T>> tasks = new ArrayList<>();
    for (int i = 0; i < ForkJoinPool.getCommonPoolParallelism(); i++) {
      FutureTask<T> task = new FutureTask<>(work);
      tasks.add(task);
      start(
          () -> {
            full.await();
            task.run();
            return null;
          });
    }
    full.countDown();
    List<T> results = new ArrayList<>();
    for (FutureTask<T> task : tasks) {
      results.add(task.get());
    }
    return results;
  }

  /**
   * Returns once the pool runs the work. On JDK 17 it can leave a task queued while a thread is
   * idle, and it wakes a thread only for a task that finds its queue empty. So such a task is taken
   * back.
   */
  private static void start(Callable<Object> work) throws InterruptedException {
    CountDownLatch started = new CountDownLatch(1);
    ForkJoinTask<Object> task =
        ForkJoinTask.adapt(
            () -> {
              started.countDown();
              return work.call();
            });
    ForkJoinPool.commonPool().execute(task);
    while (!started.await(100, TimeUnit.MILLISECONDS)) {
      if (task.tryUnfork()) {
        ForkJoinPool.commonPool().execute(task);
      }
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

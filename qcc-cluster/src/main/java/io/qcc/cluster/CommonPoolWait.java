package io.qcc.cluster;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;

/**
 * A wait for a latch that lets the common pool start a spare thread, and runs no task itself.
 *
 * <p>Ratis passes a follower's appends through that pool. If calls blocked all its threads, a
 * follower in this JVM could not append the very entries that they wait for. Ratis can be told to
 * append without the pool, but it might then acknowledge a repeated entry before that is flushed.
 */
final class CommonPoolWait implements ForkJoinPool.ManagedBlocker {
  private final CountDownLatch latch;
  private final long deadline;

  private CommonPoolWait(CountDownLatch latch, long deadline) {
    this.latch = latch;
    this.deadline = deadline;
  }

  /** Returns whether the latch has opened by the deadline. Any thread may call it. */
  static boolean await(CountDownLatch latch, long deadline) throws InterruptedException {
    if (ForkJoinPool.commonPool().equals(ForkJoinTask.getPool())) {
      try {
        ForkJoinPool.managedBlock(new CommonPoolWait(latch, deadline));
      } catch (RejectedExecutionException noSpareThread) {
        // The pool is at its limit, so the plain wait below takes over.
      }
    }
    return latch.await(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
  }

  @Override
  public boolean isReleasable() {
    return latch.getCount() == 0;
  }

  @Override
  public boolean block() throws InterruptedException {
    latch.await(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
    return true;
  }
}

package io.qcc.sim.run;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The warm-up or the measured run: its start, its signal to stop, and its end. */
final class Phase implements BooleanSupplier {
  private static final long TICK_NANOS = 200_000_000;

  final CountDownLatch go = new CountDownLatch(1);
  final CountDownLatch ended;
  volatile boolean stopped;

  Phase(int workers) {
    ended = new CountDownLatch(workers);
  }

  /** Whether the workers are to stop. */
  @Override
  public boolean getAsBoolean() {
    return stopped;
  }

  /** Waits a moment for the end, and stops the workers once the duration is over. */
  boolean awaitTick(long startNanos, @Nullable Duration duration) throws InterruptedException {
    long left =
        duration == null ? TICK_NANOS : duration.toNanos() - (System.nanoTime() - startNanos);
    if (left <= 0) {
      stopped = true;
    }
    return ended.await(left <= 0 ? TICK_NANOS : Math.min(left, TICK_NANOS), TimeUnit.NANOSECONDS);
  }

  void abandon() {
    stopped = true;
    go.countDown();
  }
}

package io.qcc.sim.run;

import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.HdrHistogram.Histogram;

/**
 * One thread's loop. It times only the first of every {@code sampleEvery} transactions, and so
 * reads the clock twice for each such group.
 */
final class Worker {
  private static final int BURST = 100;

  private final Plan plan;
  private final Histogram latencyNanos;
  private final AtomicLong committed = new AtomicLong();
  private long longestNanos;

  Worker(Plan plan, Histogram latencyNanos) {
    this.plan = plan;
    this.latencyNanos = latencyNanos;
  }

  /**
   * Warms up in short bursts, so that the loop of {@link #run} exits both by its count and by the
   * stop signal. The JIT compiler leaves out an exit that was never taken, and would otherwise
   * compile the loop again during the measured run, on one of the workers' cores.
   */
  void warmUp(Runnable client, BooleanSupplier stopped) {
    for (long left = plan.warmupTxnsPerWorker();
        left > 0 && !stopped.getAsBoolean();
        left -= BURST) {
      run(client, Math.min(left, BURST), stopped);
      run(client, 1, () -> true);
    }
  }

  /**
   * Runs one phase. The warm-up and the measured run share this code, so that the warm-up compiles
   * what is measured.
   */
  void run(Runnable client, long txns, BooleanSupplier stopped) {
    long done = 0;
    long start = System.nanoTime();
    while (done < txns && !stopped.getAsBoolean()) {
      client.run();
      latencyNanos.recordValue(
          Math.min(System.nanoTime() - start, latencyNanos.getHighestTrackableValue()));
      done += 1 + repeat(client, Math.min(plan.sampleEvery(), txns - done) - 1);
      committed.lazySet(done);
      long end = System.nanoTime();
      longestNanos = Math.max(longestNanos, end - start);
      start = end;
    }
  }

  /** Forgets the warm-up's figures. Call it between the phases. */
  void reset() {
    committed.set(0);
    longestNanos = 0;
  }

  long committed() {
    return committed.get();
  }

  /**
   * Returns the longest time that one group of transactions took. Call it once the thread has
   * ended.
   */
  long longestNanos() {
    return longestNanos;
  }

  private static long repeat(Runnable client, long times) {
    for (int i = 0; i < times; i++) {
      client.run();
    }
    return times;
  }
}

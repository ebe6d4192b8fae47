package io.qcc.sim.run;

import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.HdrHistogram.Histogram;

/** One thread's loop. It reads the clock twice for each stride of transactions. */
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
   * Runs in bursts, which end in both ways. A loop is compiled without the exits that it has not
   * taken, and would be compiled again during the measured run, on one of the workers' cores.
   */
  void warmUp(Runnable client, BooleanSupplier stopped) {
    for (long left = plan.warmupTxnsPerWorker();
        left > 0 && !stopped.getAsBoolean();
        left -= BURST) {
      run(client, Math.min(left, BURST), stopped);
      run(client, 1, () -> true);
    }
  }

  /** Runs one phase. Both share this code, so that the warm-up compiles what is measured. */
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

  /** Call between the phases. */
  void reset() {
    committed.set(0);
    longestNanos = 0;
  }

  long committed() {
    return committed.get();
  }

  /** Call once the thread has ended. */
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

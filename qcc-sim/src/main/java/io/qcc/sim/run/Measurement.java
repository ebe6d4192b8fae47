package io.qcc.sim.run;

import org.HdrHistogram.Histogram;

/**
 * What a run measured.
 *
 * @param latencyNanos the latencies of the transactions that were sampled
 * @param longestNanos an upper bound on any transaction's latency: the longest time between one
 *     sample and the next
 * @param slowestShare the commits of the slowest worker, divided by the mean of all workers
 */
public record Measurement(
    long committed,
    long elapsedNanos,
    Histogram latencyNanos,
    long longestNanos,
    double slowestShare) {
  public double txnPerSecond() {
    return committed * 1e9 / Math.max(1, elapsedNanos);
  }
}

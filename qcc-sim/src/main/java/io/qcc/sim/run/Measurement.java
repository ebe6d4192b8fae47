package io.qcc.sim.run;

import org.HdrHistogram.Histogram;

/**
 * What a run measured.
 *
 * @param latencyNanos the timed transactions
 * @param longestNanos no transaction took longer: the most time between one sample and the next
 * @param slowestShare the commits of the slowest worker, over an even share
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

package io.qcc.bench.compare;

/** What one turn measured. A figure that the contender does not have is NaN. */
public record Sample(
    double perSecond, double p50Micros, double p99Micros, double abortsEach, double bytesEach) {
  public static Sample of(double perSecond) {
    return new Sample(perSecond, Double.NaN, Double.NaN, Double.NaN, Double.NaN);
  }
}

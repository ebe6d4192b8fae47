package io.qcc.store.aggregate;

import java.math.BigDecimal;
import java.util.Arrays;

/** The exact sum of doubles, as partial sums that do not overlap (Shewchuk, 1997), rounded once. */
final class DoubleSum {
  /** Below this, no sum of 2^63 values overflows. */
  private static final double HUGE = 1e280;

  private double[] partials = new double[2];
  private int size;
  private BigDecimal huge = BigDecimal.ZERO;

  // Counted, so that they can be taken away again. NaN counts as both.
  private long positiveInfinities;
  private long negativeInfinities;

  void add(double value) {
    if (!Double.isFinite(value)) {
      positiveInfinities += value < 0 ? 0 : 1;
      negativeInfinities += value > 0 ? 0 : 1;
    } else if (Math.abs(value) > HUGE) {
      huge = huge.add(new BigDecimal(value));
    } else {
      addFinite(value);
    }
  }

  void merge(DoubleSum other, int sign) {
    for (int i = 0; i < other.size; i++) {
      addFinite(sign * other.partials[i]);
    }
    huge = sign > 0 ? huge.add(other.huge) : huge.subtract(other.huge);
    positiveInfinities += sign * other.positiveInfinities;
    negativeInfinities += sign * other.negativeInfinities;
  }

  double value() {
    if (positiveInfinities > 0 || negativeInfinities > 0) {
      return (positiveInfinities > 0 ? Double.POSITIVE_INFINITY : 0)
          + (negativeInfinities > 0 ? Double.NEGATIVE_INFINITY : 0);
    }
    return Arrays.stream(partials, 0, size)
        .mapToObj(BigDecimal::new)
        .reduce(huge, BigDecimal::add)
        .doubleValue();
  }

  private void addFinite(double value) {
    double running = value;
    int kept = 0;
    for (int i = 0; i < size; i++) {
      double sum = running + partials[i];
      double absorbed = sum - running;
      double error = (running - (sum - absorbed)) + (partials[i] - absorbed);
      if (error != 0) {
        partials[kept++] = error;
      }
      running = sum;
    }
    partials = kept < partials.length ? partials : Arrays.copyOf(partials, kept * 2);
    partials[kept] = running;
    size = kept + 1;
  }
}

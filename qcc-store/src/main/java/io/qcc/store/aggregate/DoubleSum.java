package io.qcc.store.aggregate;

import io.qcc.store.expr.Expr.Aggregate.Function;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;
import java.util.Arrays;

/** Sums doubles exactly, with their count. A sum is rounded once, when it is finished. */
final class DoubleSum implements Invertible {
  // What is counted for each group. NaN counts as both infinities.
  private static final int VALUES = 0;
  private static final int POSITIVE_INFINITIES = 1;
  private static final int NEGATIVE_INFINITIES = 2;
  private static final int COUNTS = 3;

  private static final int BINS = 64;

  /** So many significands of 53 bits cannot overflow a bin. */
  private static final int ROWS_PER_BINNING = 1 << 10;

  private final Reservation memory;
  private final BinarySums sums;
  private long[] counts = {};

  DoubleSum(Reservation memory) {
    this.memory = memory;
    this.sums = new BinarySums(memory);
  }

  @Override
  public void grow(int capacity) {
    sums.grow(capacity);
    counts = memory.resize(counts, (long) COUNTS * capacity);
  }

  @Override
  public void add(int[] groups, Vector[] args, int count, long position) {
    if (counts.length == COUNTS && count >= BINS) {
      for (int start = 0; start < count; start += ROWS_PER_BINNING) {
        addToOnlyGroup(args, start, Math.min(count, start + ROWS_PER_BINNING));
      }
    } else {
      for (int i = 0; i < count; i++) {
        update(groups[i], args, i, 1);
      }
    }
  }

  /** Sums the significands apart for each exponent near the first row's, at one addition a row. */
  private void addToOnlyGroup(Vector[] args, int start, int end) {
    long[] cells = args[0].cells;
    int first = start;
    while (first < end - 1 && (cells[first] == Cells.NULL || cells[first] == 0)) {
      first++;
    }
    int centre = BinarySums.exponentOf(Cells.toDouble(cells[first]));
    int least = Math.min(centre - BINS / 2, BinarySums.exponentOf(Double.NaN) - BINS);
    long[] bins = new long[BINS];
    int binned = 0;
    for (int i = start; i < end; i++) {
      double value = Cells.toDouble(cells[i]);
      int bin = BinarySums.exponentOf(value) - least;
      if (bin >= 0 && bin < BINS) { // NULL's cell is that of a NaN, and no bin takes those.
        bins[bin] += BinarySums.significandOf(value);
        binned++;
      } else {
        update(0, args, i, 1);
      }
    }
    counts[VALUES] += binned;
    for (int bin = 0; bin < BINS; bin++) {
      sums.add(0, bins[bin], least + bin);
    }
  }

  @Override
  public void update(int group, Vector[] args, int row, int sign) {
    long cell = args[0].cells[row];
    if (cell == Cells.NULL) {
      return;
    }
    double value = Cells.toDouble(cell);
    counts[COUNTS * group + VALUES] += sign;
    if (Double.isFinite(value)) {
      sums.add(group, sign * BinarySums.significandOf(value), BinarySums.exponentOf(value));
    } else {
      counts[COUNTS * group + POSITIVE_INFINITIES] += value < 0 ? 0 : sign;
      counts[COUNTS * group + NEGATIVE_INFINITIES] += value > 0 ? 0 : sign;
    }
  }

  @Override
  public void merge(Accumulator other, int[] theirs, int[] own, int count) {
    DoubleSum added = (DoubleSum) other;
    for (int i = 0; i < count; i++) {
      sums.addSum(own[i], added.sums, theirs[i]);
      for (int kind = 0; kind < COUNTS; kind++) {
        counts[COUNTS * own[i] + kind] += added.counts[COUNTS * theirs[i] + kind];
      }
    }
  }

  @Override
  public void negate() {
    sums.negate();
    Arrays.setAll(counts, i -> -counts[i]);
  }

  @Override
  public void clear(int group) {
    sums.clear(group);
    Arrays.fill(counts, COUNTS * group, COUNTS * (group + 1), 0);
  }

  @Override
  public long cellOf(Function function, int group) {
    long count = counts[COUNTS * group + VALUES];
    double infinite =
        (counts[COUNTS * group + POSITIVE_INFINITIES] > 0 ? Double.POSITIVE_INFINITY : 0)
            + (counts[COUNTS * group + NEGATIVE_INFINITIES] > 0 ? Double.NEGATIVE_INFINITY : 0);
    double sum = infinite == 0 ? sums.toDouble(group) : infinite;
    return count == 0 ? Cells.NULL : Cells.ofDouble(function == Function.AVG ? sum / count : sum);
  }
}

package io.qcc.sim.history;

import io.qcc.api.KeySpace;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Gives each counter of a torture its key. The first rows have keys of no space. Each space then
 * has a row at each of a few points, so that a range of any width covers few counters.
 */
final class Rows {
  static final int PLAIN = 8;
  static final List<KeySpace> SPACES = List.of(KeySpace.named("room"), KeySpace.named("desk"));

  /** These lie at both ends of the longs, side by side, and at distances of several sizes. */
  private static final long[] POINTS = {
    Long.MIN_VALUE, -(1L << 40), -1, 0, 1, 2, 31, 64, 1_000, 70_000, 1L << 62, Long.MAX_VALUE - 1
  };

  static final int PER_SPACE = POINTS.length;
  static final int COUNT = PLAIN + SPACES.size() * PER_SPACE;

  private Rows() {}

  static int first(int space) {
    return PLAIN + space * PER_SPACE;
  }

  static int space(int row) {
    return (row - PLAIN) / PER_SPACE;
  }

  static long point(int row) {
    return POINTS[(row - PLAIN) % PER_SPACE];
  }

  /** Returns the start of a range whose first row is this one: at the row, or well before it. */
  static long from(int row, SplittableRandom random) {
    boolean tight = row == first(space(row)) || random.nextBoolean();
    return tight ? point(row) : point(row - 1) + 1;
  }

  /** Returns the end of a range whose last row is this one: just past it, or at the next row. */
  static long to(int row, SplittableRandom random) {
    boolean tight = space(row + 1) != space(row) || random.nextBoolean();
    return tight ? point(row) + 1 : point(row + 1);
  }
}

package io.qcc.store.window;

import io.qcc.store.expr.Arithmetic;
import io.qcc.store.expr.Expr;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;
import java.math.BigDecimal;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/** Counts and exact sums, each as the difference of two running totals. */
final class PrefixSums {
  private final Partitions rows;
  private final int scale;
  private final int[] counts;

  /** The sums before each place, wrapped to 64 bits. */
  private final long[] sums;

  /** The sums of the cells' high halves, which cannot overflow. Small cells need none. */
  private final long @Nullable [] highSums;

  /** Takes exact numbers with no dictionary. */
  PrefixSums(Partitions rows, Vector values, Reservation memory) {
    this.rows = rows;
    this.scale = values.scale;
    this.counts = counts(rows, values, memory);
    this.sums = memory.longs(rows.size + 1);
    long magnitude = accumulate(rows, values.cells, 0, sums);
    if (magnitude > Long.MAX_VALUE / rows.size) {
      this.highSums = memory.longs(rows.size + 1);
      accumulate(rows, values.cells, Integer.SIZE, highSums);
    } else {
      this.highSums = null;
    }
  }

  /** Returns how many values before each place, and before the end, are not NULL. */
  static int[] counts(Partitions rows, Vector values, Reservation memory) {
    int[] counts = memory.ints(rows.size + 1);
    rows.serial.forBlocks(
        rows.size,
        (from, to) -> {
          int count = counts[from];
          for (int place = from; place < to; place++) {
            count += values.cells[place] == Cells.NULL ? 0 : 1;
            counts[place + 1] = count;
          }
        });
    return counts;
  }

  static Vector count(Partitions rows, Ranges frames, Expr value, Reservation memory) {
    if (value instanceof Expr.Constant constant && constant.value() != null) {
      return rows.compute(Type.INTEGER, frames::length);
    }
    int[] counts = counts(rows, rows.column(value), memory);
    return rows.compute(
        Type.INTEGER, place -> counts[frames.end(place)] - counts[frames.start(place)]);
  }

  /**
   * Returns the sums.
   *
   * @param strips whether they lose their trailing zeros, as the sums of a NUMERIC do
   */
  Vector sum(Ranges frames, boolean strips) {
    if ((strips && scale > 0) || !allFit(frames)) {
      return rows.computeObjects(
          Type.NUMERIC,
          frames,
          place -> {
            BigDecimal sum = wideSum(frames.start(place), frames.end(place));
            return countOf(frames, place) == 0 ? null : strips ? Cells.normal(sum) : sum;
          });
    }
    Vector results =
        rows.compute(
            Type.NUMERIC,
            place ->
                countOf(frames, place) == 0
                    ? Cells.NULL
                    : sums[frames.end(place)] - sums[frames.start(place)]);
    results.scale = scale;
    return results;
  }

  Vector average(Ranges frames) {
    return rows.compute(
        Type.DOUBLE,
        place -> {
          int from = frames.start(place);
          int to = frames.end(place);
          int count = countOf(frames, place);
          if (count == 0) {
            return Cells.NULL;
          }
          return Cells.ofDouble(
              fits(from, to)
                  ? Arithmetic.quotient(sums[to] - sums[from], scale, count, 0)
                  : Arithmetic.quotient(wideSum(from, to), BigDecimal.valueOf(count)));
        });
  }

  /** Fills in the running sums of shifted cells, and returns a bound on their magnitudes. */
  private static long accumulate(Partitions rows, long[] cells, int shift, long[] sums) {
    long[] bound = {0};
    rows.serial.forBlocks(
        rows.size,
        (from, to) -> {
          long sum = sums[from];
          long magnitudes = 0;
          for (int place = from; place < to; place++) {
            long value = cells[place] == Cells.NULL ? 0 : cells[place] >> shift;
            magnitudes |= Math.abs(value);
            sum += value;
            sums[place + 1] = sum;
          }
          bound[0] |= magnitudes;
        });
    return bound[0];
  }

  private int countOf(Ranges frames, int place) {
    return counts[frames.end(place)] - counts[frames.start(place)];
  }

  private boolean allFit(Ranges frames) {
    for (int place = 0; highSums != null && place < rows.size; place++) {
      rows.budget.tick();
      if (!fits(frames.start(place), frames.end(place))) {
        return false;
      }
    }
    return true;
  }

  private boolean fits(int from, int to) {
    return carry(from, to) == 0 && sums[to] - sums[from] != Cells.NULL;
  }

  /** Returns how many times 2^64 the wrapped sum of a range lacks. */
  private long carry(int from, int to) {
    if (highSums == null) {
      return 0;
    }
    long wrapped = sums[to] - sums[from];
    long high = highSums[to] - highSums[from];
    long low = wrapped - (high << Integer.SIZE); // The low halves add up to less than 2^62.
    return ((high + (low >>> Integer.SIZE)) >> Integer.SIZE) + (wrapped < 0 ? 1 : 0);
  }

  private BigDecimal wideSum(int from, int to) {
    long wrapped = sums[to] - sums[from];
    long carry = carry(from, to);
    return carry == 0
        ? BigDecimal.valueOf(wrapped, scale)
        : new BigDecimal(
            BigInteger.valueOf(carry).shiftLeft(Long.SIZE).add(BigInteger.valueOf(wrapped)), scale);
  }
}

package io.qcc.store.lookup;

import io.qcc.store.value.Cells;
import java.util.function.Consumer;

/**
 * Translates a search for a DOUBLE into one among integers. SQL compares the two by rounding the
 * integer to the nearest DOUBLE, and from 2<sup>53</sup> on several integers round alike.
 */
final class RoundedIntegers {
  private static final double EXACT_BELOW = 0x1p53;

  private RoundedIntegers() {}

  /** Passes on the integers that equal a value, of which there are at most 1,025. */
  static void forEachEqualTo(double value, Consumer<Object> taker) {
    long nearest = (long) value;
    for (long n = nearest; n != Cells.NULL && (double) n == value; n--) {
      taker.accept(n);
    }
    for (long n = nearest + 1; n != Cells.NULL && (double) n == value; n++) {
      taker.accept(n);
    }
  }

  /** Returns an end that leaves out no integer which the given one lets in. */
  static Search.End endFor(double value, boolean inclusive, boolean isHigh) {
    if (Math.abs(value) < EXACT_BELOW) {
      long inner = (long) (isHigh ? Math.floor(value) : Math.ceil(value));
      return new Search.End(inner, inclusive || (double) inner != value);
    } else if (Double.isNaN(value)) {
      return new Search.End(Long.MAX_VALUE, true); // NaN is above all numbers.
    }
    long outer = (long) (isHigh ? Math.nextUp(value) : Math.nextDown(value));
    return new Search.End(Math.max(outer, Cells.NULL + 1), true);
  }
}

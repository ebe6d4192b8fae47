package io.qcc.store.lookup;

import io.qcc.store.value.Values;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/** Compares rows as an index does: by some columns, with NULL last, and then by their ids. */
final class RowOrder implements Comparator<@Nullable Object[]> {
  /** These stand in a made-up row for what is below and above every value, NULL included. */
  private enum Infinity {
    BELOW,
    ABOVE
  }

  private final int[] columns;

  RowOrder(int[] columns) {
    this.columns = columns;
  }

  /** Returns a made-up row that comes just before, or just after, all rows of a search. */
  static @Nullable Object[] edgeOf(Search search, int width, boolean after) {
    Infinity beyond = after ? Infinity.ABOVE : Infinity.BELOW;
    Search.End end = after ? search.high() : search.low();
    int fixed = search.equal().length;
    @Nullable Object[] row = new Object[width + 1];
    for (int i = 0; i < search.order().length; i++) {
      row[search.order()[i]] =
          i < fixed ? search.equal()[i] : i == fixed && end != null ? end.value() : beyond;
    }
    row[width] = beyond;
    return row;
  }

  @Override
  public int compare(@Nullable Object[] one, @Nullable Object[] other) {
    for (int column : columns) {
      int sign = compareValues(one[column], other[column]);
      if (sign != 0) {
        return sign;
      }
    }
    return compareValues(one[one.length - 1], other[other.length - 1]);
  }

  private static int compareValues(@Nullable Object one, @Nullable Object other) {
    return one instanceof Infinity || other instanceof Infinity
        ? rankOf(one) - rankOf(other)
        : Values.compare(one, other);
  }

  private static int rankOf(@Nullable Object value) {
    return value == Infinity.BELOW ? -1 : value == Infinity.ABOVE ? 1 : 0;
  }
}

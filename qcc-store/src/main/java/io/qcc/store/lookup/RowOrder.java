package io.qcc.store.lookup;

import io.qcc.store.value.Values;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.NavigableSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Compares rows as an index does: by some columns, with NULL last, and then by their ids. */
public final class RowOrder implements Comparator<@Nullable Object[]> {
  /** These stand in a made-up row for what is below and above every value, NULL included. */
  private enum Infinity {
    BELOW,
    ABOVE
  }

  private final int[] columns;

  public RowOrder(int[] columns) {
    this.columns = columns;
  }

  public static long idOf(@Nullable Object[] row) {
    return (Long) Objects.requireNonNull(row[row.length - 1]);
  }

  /** Whether a row lies in the range of a search, or on one of its bounds. */
  public static boolean isWithin(Search search, @Nullable Object[] row) {
    RowOrder order = new RowOrder(search.order());
    return order.compare(edgeOf(search, row.length - 1, false), row) < 0
        && order.compare(row, edgeOf(search, row.length - 1, true)) < 0;
  }

  /** Returns those rows in the search's direction. The set must be in the search's order. */
  public static Iterator<@Nullable Object[]> within(
      Search search, int width, NavigableSet<@Nullable Object[]> sorted) {
    @Nullable Object[] from = edgeOf(search, width, false);
    @Nullable Object[] to = edgeOf(search, width, true);
    if (new RowOrder(search.order()).compare(from, to) >= 0) {
      return Collections.emptyIterator();
    }
    NavigableSet<@Nullable Object[]> rows = sorted.subSet(from, false, to, false);
    return search.descending() ? rows.descendingIterator() : rows.iterator();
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

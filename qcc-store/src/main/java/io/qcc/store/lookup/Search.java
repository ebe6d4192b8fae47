package io.qcc.store.lookup;

import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.schema.Type;
import io.qcc.store.table.KeyRange;
import io.qcc.store.table.Layout;
import io.qcc.store.table.RowKey;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One search in an order of a table, with its values. They need not be of the columns' own types:
 * an INTEGER may be compared with 1.5.
 *
 * @param order the columns of the key or of an index; or none, for all rows
 * @param equal the values of the order's first columns
 * @param low a bound on the column after those; and so is {@code high}
 * @param columns those to read
 * @param wanted how many rows the caller expects to take
 * @param filter may spare the reader some rows that the caller would refuse
 */
@SuppressWarnings("ArrayRecordComponent") // Searches are never compared.
public record Search(
    int[] order,
    Object[] equal,
    @Nullable End low,
    @Nullable End high,
    boolean descending,
    int[] columns,
    long wanted,
    CellFilter filter) {

  /** One end of a range. */
  record End(Object value, boolean inclusive) {}

  /** Returns the search for all rows of a table. */
  public static Search ofAllRows(Layout layout) {
    return ofWholeRows(layout, new int[0], new Object[0]);
  }

  /**
   * Returns the search for the rows in which some columns hold a key, in an order that leads with
   * those columns in any sequence.
   */
  public static Search ofValues(Layout layout, int[] order, int[] columns, RowKey key) {
    @Nullable Object[] parts = KeyRange.of(key, columns, order).equal();
    Object[] equal = new Object[parts.length];
    for (int i = 0; i < equal.length; i++) {
      equal[i] =
          Objects.requireNonNull(
              parts[i] instanceof Long cell
                  ? Cells.toValue(layout.types[order[i]], cell)
                  : parts[i]);
    }
    return ofWholeRows(layout, order, equal);
  }

  private static Search ofWholeRows(Layout layout, int[] order, Object[] equal) {
    return new Search(
        order, equal, null, null, false, layout.allColumns, Long.MAX_VALUE, CellFilter.NONE);
  }

  /** Returns this for all columns and with no filter, so that it can be kept and repeated. */
  public Search ofWholeRows(Layout layout) {
    return new Search(
        order, equal, low, high, descending, layout.allColumns, wanted, CellFilter.NONE);
  }

  /** Whether it goes over the same rows as another, in the same direction. */
  public boolean hasRangeOf(Search other) {
    return Arrays.equals(order, other.order)
        && Arrays.equals(equal, other.equal)
        && Objects.equals(low, other.low)
        && Objects.equals(high, other.high)
        && descending == other.descending;
  }

  /** Whether it asks for the row of one key. */
  public boolean isByKey(Layout layout) {
    return equal.length > 0
        && equal.length == layout.keyColumns.length
        && Arrays.equals(order, layout.keyColumns);
  }

  /** Compares rows by some columns, in its direction. */
  public Comparator<@Nullable Object[]> sorting(int[] by) {
    return descending ? new RowOrder(by).reversed() : new RowOrder(by);
  }

  /** Returns the range in stored form, which may be wider; or null if no row can be in it. */
  public @Nullable KeyRange rangeIn(Layout layout) {
    Object[] parts = equalIn(layout);
    if (parts == null) {
      return null;
    }
    End from = stored(layout, low);
    End to = stored(layout, high);
    return new KeyRange(
        parts,
        from == null ? null : from.value,
        from != null && from.inclusive,
        to == null ? null : to.value,
        to != null && to.inclusive);
  }

  /** Returns the key that it {@link #isByKey asks for}, or null if no row can have that. */
  public @Nullable RowKey keyIn(Layout layout) {
    Object[] parts = equalIn(layout);
    return parts == null ? null : new RowKey(parts);
  }

  /** Returns the longest prefix of the table's key that all rows in the range share. */
  public RowKey keyPrefixIn(KeyRange range, Layout layout) {
    Object[] parts = new Object[layout.keyColumns.length];
    int length = 0;
    for (; length < parts.length && placeOf(layout.keyColumns[length]) >= 0; length++) {
      parts[length] = Objects.requireNonNull(range.equal()[placeOf(layout.keyColumns[length])]);
    }
    return new RowKey(Arrays.copyOf(parts, length));
  }

  private Object @Nullable [] equalIn(Layout layout) {
    Object[] parts = new Object[equal.length];
    for (int i = 0; i < parts.length; i++) {
      Object part = stored(layout.types[order[i]], equal[i]);
      if (part == null) {
        return null;
      }
      parts[i] = part;
    }
    return parts;
  }

  private int placeOf(int column) {
    for (int i = 0; i < equal.length; i++) {
      if (order[i] == column) {
        return i;
      }
    }
    return -1;
  }

  /** A bound between two values of the type is moved to the nearer, and then includes that. */
  private @Nullable End stored(Layout layout, @Nullable End end) {
    if (end == null) {
      return null;
    }
    Type type = layout.types[order[equal.length]];
    Object exact = stored(type, end.value);
    if (exact != null) {
      return new End(exact, end.inclusive);
    }
    try {
      Object nearest = stored(type, Values.cast(end.value, type));
      return nearest == null ? null : new End(nearest, true);
    } catch (InvalidRequestException beyondAllValues) {
      return null;
    }
  }

  /** Returns null if the type has no such value. */
  private static @Nullable Object stored(Type type, Object value) {
    if (value instanceof Long whole && type.kind() == Type.Kind.INTEGER && whole != Cells.NULL) {
      return whole;
    }
    try {
      return Cells.isObject(type)
          ? Objects.requireNonNull(Cells.toObject(type, value))
          : (Object) Cells.toCell(type, value);
    } catch (InvalidRequestException noSuchValue) {
      return null;
    }
  }
}

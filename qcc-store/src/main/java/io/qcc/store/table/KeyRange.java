package io.qcc.store.table;

import io.qcc.store.btree.SortKey;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of an order: values of its leading columns, and bounds on the next one. Each is a boxed
 * cell, or the object that a page holds. A bound leaves out the rows that have NULL in its column.
 *
 * @param equal a null among these finds the rows that have NULL in that column
 * @param low null for no lower bound
 * @param high null for no upper bound
 */
@SuppressWarnings("ArrayRecordComponent") // Ranges are never compared.
public record KeyRange(
    @Nullable Object[] equal,
    @Nullable Object low,
    boolean lowInclusive,
    @Nullable Object high,
    boolean highInclusive) {

  /** Returns the range of the rows that start with some values. With none, that is all rows. */
  public static KeyRange prefix(@Nullable Object... equal) {
    return new KeyRange(equal, null, false, null, false);
  }

  /** Returns the range of the rows that start with a key's values. */
  public static KeyRange of(RowKey key) {
    return prefix(key.parts);
  }

  /**
   * Returns the range of the rows in which some columns hold a key, in an order that leads with
   * those columns in any sequence.
   */
  public static KeyRange of(RowKey key, int[] columns, int[] order) {
    Object[] equal = new Object[columns.length];
    for (int i = 0; i < equal.length; i++) {
      for (int part = 0; part < columns.length; part++) {
        if (columns[part] == order[i]) {
          equal[i] = key.parts[part];
        }
      }
    }
    return prefix(equal);
  }

  /** Returns a key that is below just those entries that are not before the range. */
  SortKey start() {
    return low == null
        ? leading().at(SortKey.BEFORE)
        : add(leading(), low).at(lowInclusive ? SortKey.BEFORE : SortKey.AFTER);
  }

  /** Returns a key that is below just those entries that are after the range. */
  SortKey end() {
    if (high != null) {
      return add(leading(), high).at(highInclusive ? SortKey.AFTER : SortKey.BEFORE);
    }
    return low == null ? leading().at(SortKey.AFTER) : add(leading(), null).at(SortKey.BEFORE);
  }

  private SortKey leading() {
    SortKey key = new SortKey();
    for (Object part : equal) {
      add(key, part);
    }
    return key;
  }

  private static SortKey add(SortKey key, @Nullable Object part) {
    return part instanceof Long cell ? key.addCell(cell) : key.addObject(part);
  }
}

package io.qcc.store.table;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * New values for some columns of one row, which start at index {@code at} of the two arrays.
 *
 * @param columns none of them is the key's
 * @param mask a column is set only if it also has its bit here. Those 64 apart share a bit
 */
@SuppressWarnings("ArrayRecordComponent") // Updates are never compared.
public record RowUpdate(
    int rowId, int[] columns, long mask, long[] cells, @Nullable Object[] objects, int at) {

  /** Returns whether it gives one of an order's columns another value. */
  boolean changes(TableState table, int[] order) {
    for (int column : columns) {
      for (int ordered : order) {
        if (ordered == column && changes(table, column)) {
          return true;
        }
      }
    }
    return false;
  }

  boolean changes(TableState table, int column) {
    return (mask & 1L << column) != 0
        && (table.columns[column].holdsObjects
            ? !Objects.equals(table.columns[column].object(rowId), objects[at + column])
            : table.columns[column].cell(rowId) != cells[at + column]);
  }
}

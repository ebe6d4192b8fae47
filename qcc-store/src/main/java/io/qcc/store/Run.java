package io.qcc.store;

import io.qcc.store.value.Cells;
import java.util.Arrays;

/**
 * The fast path to the rows that were declared in one run and are at home, whose slots follow from
 * their keys. It stops at whatever is not plain, and leaves that to {@link Row}.
 */
final class Run {
  private Run() {}

  /** Whether an integer column is of the run's table, and no row of that has gone. */
  static boolean serves(RowSet rows, Copies copies, Column column) {
    return copies.runStart < copies.runEnd
        && !copies.reshaped
        && column.isInteger
        && column.owner.hasIntegerKey
        && rows.tables[copies.tableNumbers[copies.runStart]].ref == column.table;
  }

  /** Returns the index of the first key that it has not read. */
  static int read(
      RowSet rows, Copies copies, int column, long[] keys, long[] values, int from, int to) {
    int slot = copies.runStart + (int) (keys[from] - rows.cells[copies.runStart]);
    if (slot < copies.runStart || slot >= copies.runEnd) {
      return from;
    }
    int most = Math.min(to - from, copies.runEnd - slot);
    int mismatch = Arrays.mismatch(keys, from, from + most, rows.cells, slot, slot + most);
    int end = from + (mismatch < 0 ? most : mismatch);
    for (int i = from, at = slot * copies.width + column; i < end; i++, at += copies.width) {
      if (copies.cells[at] == Cells.NULL) {
        return i;
      }
      values[i] = copies.cells[at];
    }
    return end;
  }

  /** Returns the index of the first key that it has not written. */
  static int write(
      RowSet rows, Copies copies, int column, long[] keys, long[] values, int from, int to) {
    int shift = copies.runStart - (int) rows.cells[copies.runStart];
    int changed = copies.changedCount; // a field would be stored and loaded again for each row
    int i = from;
    for (; i < to; i++) {
      int slot = (int) keys[i] + shift;
      if (slot < copies.runStart
          || slot >= copies.runEnd
          || rows.cells[slot] != keys[i]
          || values[i] == Cells.NULL
          || !rows.declared.isWriteAt(slot)) {
        break;
      } else if (copies.changes[slot] == 0) {
        copies.changedSlots[changed++] = slot;
      }
      copies.changes[slot] |= 1L << column;
      copies.cells[slot * copies.width + column] = values[i];
    }
    copies.changedCount = changed;
    return i;
  }
}

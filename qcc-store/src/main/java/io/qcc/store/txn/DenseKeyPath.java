package io.qcc.store.txn;

import io.qcc.store.core.TableHandle;
import io.qcc.store.value.Cells;
import java.util.Arrays;

/**
 * The fast path for reading and writing many rows whose keys count up.
 *
 * <p>If such rows were declared one after another, and lie in their table's dense prefix, each
 * one's slot follows from its key by a subtraction. The path checks that guess against the declared
 * key, stops at whatever is not plain, and leaves that row to the general path and its messages.
 */
final class DenseKeyPath {
  private DenseKeyPath() {}

  /** Whether the write set has a dense run of this table, whose rows all exist and may be read. */
  static boolean serves(Declaration declared, RowWriteSet rows, TableHandle table) {
    RowCopies copies = rows.copies;
    return copies.denseStart() < copies.denseEnd()
        && !rows.insertsOrDeletes()
        && !declared.slots.mayAccumulate()
        && table.keyLayout.hasIntegerKey
        && declared.table(copies.tableNumberOf(copies.denseStart())) == table;
  }

  /** Reads a column for some keys, and returns the index of the first that it has not read. */
  static int read(
      Declaration declared,
      RowCopies copies,
      int column,
      long[] keys,
      long[] values,
      int from,
      int to) {
    long[] declaredKeys = declared.slots.codes();
    int slot = copies.denseStart() + (int) (keys[from] - declaredKeys[copies.denseStart()]);
    if (slot < copies.denseStart() || slot >= copies.denseEnd()) {
      return from;
    }
    int most = Math.min(to - from, copies.denseEnd() - slot);
    int mismatch = Arrays.mismatch(keys, from, from + most, declaredKeys, slot, slot + most);
    int end = from + (mismatch < 0 ? most : mismatch);
    long[] cells = copies.cells();
    int width = copies.width();
    for (int i = from, at = slot * width + column; i < end; i++, at += width) {
      if (cells[at] == Cells.NULL) {
        return i;
      }
      values[i] = cells[at];
    }
    return end;
  }
}

package io.qcc.store.txn;

import io.qcc.store.btree.RepeatScan;
import io.qcc.store.page.Pager;
import io.qcc.store.table.KeyRange;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.RowKey;
import io.qcc.store.table.UniqueColumns;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.roaringbitmap.RoaringBitmap;

/**
 * Holds a fork to its table's UNIQUE constraints. The table is held whole, so this needs no latch
 * and no {@link Settlement}. Confined to the fork's thread.
 *
 * <p>A new row is checked at once, while a load still knows its line. An updated one is checked
 * after the last update, so that values may change places.
 */
final class UniqueChecker {
  private final LiveTable table;
  private final Pager pager;
  private final BitSet uniqueColumns = new BitSet();

  /** The rows in which one of those columns was set, and that have not been checked since. */
  private final RoaringBitmap updated = new RoaringBitmap();

  UniqueChecker(LiveTable table, Pager pager) {
    this.table = table;
    this.pager = pager;
    for (UniqueColumns unique : table.layout.uniques) {
      IntStream.of(unique.columns()).forEach(uniqueColumns::set);
    }
  }

  /** Throws if another row has one of this row's values. Call it inside a guard. */
  void check(int rowId) {
    for (UniqueColumns unique : table.layout.uniques) {
      RowKey value = table.keyAt(rowId, unique.columns());
      if (value != null
          && table.findRow(unique.columns(), KeyRange.of(value), other -> other != rowId) >= 0) {
        throw Violations.duplicateValue(table.layout, unique, value);
      }
    }
  }

  void noteUpdate(int rowId, int column) {
    if (uniqueColumns.get(column)) {
      updated.add(rowId);
    }
  }

  /** Checks the updated rows. One that has been deleted since holds only NULL, and so passes. */
  void checkUpdated(Runnable checkLimits) {
    updated.forEach(
        (int rowId) -> {
          checkLimits.run();
          pager.evictIfOverBudget();
          pager.read(() -> check(rowId));
        });
    updated.clear();
  }

  /** Checks all rows, in one pass over the constraint's order. */
  void checkAll(UniqueColumns unique, Runnable checkLimits) {
    RepeatScan scan = table.repeatsIn(unique.columns());
    RoaringBitmap repeats = new RoaringBitmap();
    while (pager.reading(() -> scan.readLeaf(repeats::add))) {
      checkLimits.run();
      pager.evictIfOverBudget();
      repeats.forEach((int rowId) -> requireNullIn(unique, rowId));
      repeats.clear();
    }
  }

  /** An order takes NULLs to be equal, and a constraint does not. */
  private void requireNullIn(UniqueColumns unique, int rowId) {
    pager.evictIfOverBudget();
    RowKey value = pager.reading(() -> table.keyAt(rowId, unique.columns()));
    if (value != null) {
      throw Violations.duplicateValue(table.layout, unique, value);
    }
  }
}

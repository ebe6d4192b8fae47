package io.qcc.store.txn;

import io.qcc.store.core.Database;
import io.qcc.store.page.Pager;
import io.qcc.store.table.Layout;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.RowBuffer;
import io.qcc.store.table.RowRules;
import io.qcc.store.value.Cells;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Holds rows to their table's NOT NULLs and CHECKs.
 *
 * <p>A body's copies are checked before its commit, so they may pass through any state on the way.
 * A statement or a load gives each row of a fork its final state at once, so an instance checks it
 * then, while a load still knows the row's line. An instance is confined to its fork's thread.
 */
final class RowChecker {
  private final Pager pager;
  private final LiveTable table;
  private final RowRules rules;
  private final RowBuffer row;

  private RowChecker(Database database, LiveTable table) {
    this.pager = database.pager;
    this.table = table;
    this.rules = database.rulesOf(table.layout);
    this.row = new RowBuffer(table.layout);
  }

  /**
   * Returns a fork's checker, or null if it has nothing to check. Every new schema is first a
   * fork's, so this is where a CHECK or a default is refused.
   */
  static @Nullable RowChecker of(Database database, LiveTable fork) {
    if (fork.layout.defaultColumns.length > 0) {
      database.rulesOf(fork.layout);
    }
    return fork.layout.checksRows ? new RowChecker(database, fork) : null;
  }

  /** Checks the copies that were changed, in the order of their first changes. */
  static void checkChanged(Database database, RowWriteSet rows) {
    RowCopies copies = rows.copies;
    if (rows.isEmpty() || !anyChecksRows(copies)) {
      return;
    }
    for (int i = 0; i < rows.changeCount(); i++) {
      checkCopy(database, copies, rows.changedSlot(i));
    }
  }

  static void checkCopy(Database database, RowCopies copies, int slot) {
    Layout layout = copies.tableOf(slot).layout;
    if (layout.checksRows && copies.exists(slot)) {
      database.rulesOf(layout).check(copies.cells(), copies.objects(), slot * copies.width());
    }
  }

  void checkNew(RowBuffer added) {
    rules.check(added.cells, added.objects, 0);
  }

  /** Checks one row of a page that is given by column. */
  void checkNew(long[][] cells, @Nullable Object[][] objects, int offset) {
    for (int column : rules.checkedColumns()) {
      if (table.columns[column].holdsObjects) {
        row.objects[column] = objects[column][offset];
      } else {
        row.cells[column] = cells[column][offset];
      }
    }
    checkNew(row);
  }

  /** Checks a row after some of its columns were set, unless no rule reads any of them. */
  void checkUpdated(int rowId, int[] columns) {
    for (int column : columns) {
      if (Arrays.binarySearch(rules.checkedColumns(), column) >= 0) {
        checkStored(rowId);
        return;
      }
    }
  }

  /** Checks the row at a row id, if there is one. Call it outside any guard. */
  void checkStored(int rowId) {
    pager.evictIfOverBudget();
    // A condition may take long, so it is computed outside the guard.
    if (pager.reading(() -> copy(rowId))) {
      checkNew(row);
    }
  }

  private boolean copy(int rowId) {
    for (int column : rules.checkedColumns()) {
      boolean holdsObjects = table.columns[column].holdsObjects;
      row.objects[column] = holdsObjects ? table.columns[column].object(rowId) : null;
      row.cells[column] = holdsObjects ? Cells.NULL : table.columns[column].cell(rowId);
    }
    return table.isLive(rowId);
  }

  private static boolean anyChecksRows(RowCopies copies) {
    for (int number = 0; number < copies.tableCount(); number++) {
      if (copies.table(number).layout.checksRows) {
        return true;
      }
    }
    return false;
  }
}

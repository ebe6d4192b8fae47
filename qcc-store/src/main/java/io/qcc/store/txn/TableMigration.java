package io.qcc.store.txn;

import io.qcc.store.core.ForeignKey;
import io.qcc.store.page.PackedPage;
import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
import io.qcc.store.table.ColumnIds;
import io.qcc.store.table.Layout;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.RowKey;
import io.qcc.store.table.TableVersion;
import io.qcc.store.value.Cells;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Brings the stored rows of a table to its next layout, in a fork that shares the pages of every
 * column that stays as it was. Confined to one thread.
 *
 * <p>The table is held whole, so each other transaction on it runs wholly before or wholly after,
 * and copies its rows by the layout that it finds in its turn. The commit is a checkpoint, which
 * starts a new log. So no redo record is ever replayed on another layout than it was written for.
 */
public final class TableMigration {
  public final TableFork fork;

  private final TableVersion before;
  private final Pager pager;

  TableMigration(TableVersion before, TableFork fork) {
    this.before = before;
    this.fork = fork;
    this.pager = fork.handle.database.pager;
  }

  /**
   * Writes a column that is new or has another type, a page at a time.
   *
   * @param valueOf gives a row's value from its old one, which is null in a new column
   */
  public void fill(int column, UnaryOperator<@Nullable Object> valueOf) {
    Layout next = fork.layout();
    int origin = before.layout.numberOf(next, column);
    boolean holdsObjects = Cells.isObject(next.types[column]);
    long[] cells = new long[Page.CELLS];
    @Nullable Object[] objects = new Object[Page.CELLS];
    for (int number = 0; number < before.pageCount(); number++) {
      pager.evictIfOverBudget();
      PackedPage live = before.live.packed(number);
      Arrays.fill(cells, Cells.NULL);
      Arrays.fill(objects, null);
      for (int offset = 0; offset < Page.CELLS; offset++) {
        if (live.cell(offset) != Cells.NULL) {
          int rowId = number << Page.SHIFT | offset;
          Object value =
              valueOf.apply(origin == ColumnIds.ABSENT ? null : before.scanValue(rowId, origin));
          if (holdsObjects) {
            objects[offset] = Cells.toObject(next.types[column], value);
          } else {
            cells[offset] = Cells.toCell(next.types[column], value);
          }
        }
      }
      int page = number;
      pager.write(() -> fork.table.columns[column].writePage(page, cells, objects));
    }
  }

  /** Throws unless each stored row finds the row that it refers to. The parent must be held. */
  public void requireParents(ForeignKey foreignKey, Runnable checkStop) {
    LiveTable parent =
        foreignKey.parent() == fork.handle ? fork.table : foreignKey.parent().state();
    before.forEachRow(
        pager,
        rowId -> {
          checkStop.run();
          pager.evictIfOverBudget();
          RowKey key = pager.reading(() -> fork.table.keyAt(rowId, foreignKey.columns()));
          if (key != null && pager.reading(() -> parent.rowIdOf(key) < 0)) {
            throw Violations.danglingReference(foreignKey, key);
          }
        });
  }
}

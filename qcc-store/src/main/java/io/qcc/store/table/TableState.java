package io.qcc.store.table;

import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.Page;
import io.qcc.store.value.Cells;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a table, by row id. Read it inside a guard.
 *
 * <p>A row keeps its row id for life, and a free row id holds NULL in every column. A row whose row
 * id is its key less the first key is <i>at home</i>, and is not in the key index. So keys that
 * count up need no index at all.
 */
public abstract sealed class TableState permits TableVersion, LiveTable {
  public static final int MAX_ROWS = 500_000_000;

  public final int id;
  public final Layout layout;
  public final ColumnPages[] columns;

  /** 1 where there is a row, and else NULL. */
  public final ColumnPages live;

  /** Replaced by its one writer when it is full. */
  volatile KeyIndex index;

  /** Set once, by the first insert. */
  volatile long firstKey;

  /** Every row id below this holds a row that is at home. Written under the index's lock. */
  volatile int densePrefix;

  TableState(
      int id,
      Layout layout,
      ColumnPages[] columns,
      ColumnPages live,
      KeyIndex index,
      long firstKey) {
    this.id = id;
    this.layout = layout;
    this.columns = columns;
    this.live = live;
    this.index = index;
    this.firstKey = firstKey;
  }

  /** Returns the row id that no row is at or beyond. */
  public abstract int end();

  /** Returns a row's row id, or -1. */
  public final int rowIdOf(long cell, @Nullable RowKey rest) {
    int prefix = densePrefix; // first, since the first key is set before it
    long denseRowId = cell - firstKey;
    return denseRowId >= 0 && denseRowId < prefix ? (int) denseRowId : search(cell, rest);
  }

  /** Returns the row id below which every row is at home. Read it before the first key. */
  public final int densePrefix() {
    return densePrefix;
  }

  public final long firstKey() {
    return firstKey;
  }

  private int search(long cell, @Nullable RowKey rest) {
    long denseRowId = cell - firstKey;
    if (rest == null
        && denseRowId >= 0
        && denseRowId < MAX_ROWS
        && hasKeyAt((int) denseRowId, cell, null)) {
      return (int) denseRowId;
    }
    return index.rowIdOf(cell, rest, this);
  }

  public final int rowIdOf(RowKey key) {
    return rowIdOf(layout.cellOf(key), layout.restOf(key));
  }

  public final boolean isLive(int rowId) {
    return live.cell(rowId) != Cells.NULL;
  }

  /** Returns the key that some columns hold at a row id, or null if one of them is NULL. */
  public final @Nullable RowKey keyAt(int rowId, int[] numbers) {
    return layout.keyIn(
        numbers, column -> columns[column].cell(rowId), column -> columns[column].object(rowId));
  }

  public final @Nullable Object value(int rowId, int column) {
    ColumnPages pages = columns[column];
    return pages.holdsObjects
        ? pages.object(rowId)
        : Cells.toValue(layout.types[column], pages.cell(rowId));
  }

  public final Stream<Page> pages() {
    return allColumns().stream().flatMap(ColumnPages::pages);
  }

  final List<ColumnPages> allColumns() {
    return Stream.concat(Stream.of(live, index.slots), Stream.of(columns)).toList();
  }

  final boolean hasKeyAt(int rowId, long cell, @Nullable RowKey rest) {
    if (rest == null) {
      return columns[layout.keyColumns[0]].cell(rowId) == cell;
    }
    for (int i = 0; i < rest.parts.length; i++) {
      ColumnPages column = columns[layout.keyColumns[i]];
      if (rest.parts[i] instanceof Long part
          ? column.cell(rowId) != part
          : !rest.parts[i].equals(column.object(rowId))) {
        return false;
      }
    }
    return true;
  }
}

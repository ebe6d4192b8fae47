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
 * id is its key less the first key is <i>dense</i>, and is not in the key index. So keys that count
 * up need no index at all.
 */
public abstract sealed class TableState permits TableVersion, LiveTable {
  public static final int MAX_ROWS = 500_000_000;

  public final int id;
  public final Layout layout;
  public final ColumnPages[] columns;

  /** Marks the row ids in use: its cell is 1 where there is a row, and else NULL. */
  public final ColumnPages live;

  /** Finds the rows that are not dense. When it is full, it is replaced under the index's lock. */
  volatile KeyIndex index;

  /**
   * The key that a dense row at row id 0 has. It is NULL until the first insert of a key of one
   * cell, and then never changes.
   */
  volatile long firstKey;

  /** Every row id below this holds a dense row. It is written under the index's lock. */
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

  /** Returns a bound on the row ids: every row's is below it. */
  public abstract int end();

  /** Returns the row id of a key, or -1 if no row has it. {@link RowKey} explains the arguments. */
  public final int rowIdOf(long code, @Nullable RowKey rest) {
    // The prefix is read first, since a writer sets the first key before it extends the prefix.
    int prefix = densePrefix;
    long denseRowId = code - firstKey;
    return denseRowId >= 0 && denseRowId < prefix ? (int) denseRowId : search(code, rest);
  }

  /**
   * Returns the length of the dense prefix: each row id below it holds a dense row. Read it before
   * {@link #firstKey}, which is sure to be set only if this was above 0.
   */
  public final int densePrefix() {
    return densePrefix;
  }

  public final long firstKey() {
    return firstKey;
  }

  private int search(long code, @Nullable RowKey rest) {
    long denseRowId = code - firstKey;
    if (rest == null
        && denseRowId >= 0
        && denseRowId < MAX_ROWS
        && hasKeyAt((int) denseRowId, code, null)) {
      return (int) denseRowId;
    }
    return index.rowIdOf(code, rest, this);
  }

  public final int rowIdOf(RowKey key) {
    return rowIdOf(layout.codeOf(key), layout.restOf(key));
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

  final boolean hasKeyAt(int rowId, long code, @Nullable RowKey rest) {
    if (rest == null) {
      return columns[layout.keyColumns[0]].cell(rowId) == code;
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

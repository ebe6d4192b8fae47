package io.qcc.store.table;

import io.qcc.store.btree.RepeatScan;
import io.qcc.store.disk.Decoder;
import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.Page;
import io.qcc.store.value.Cells;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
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

  /** Finds the rows that are not dense. */
  final KeyIndex index;

  final Orders orders;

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
      Orders orders,
      long firstKey) {
    this.id = id;
    this.layout = layout;
    this.columns = columns;
    this.live = live;
    this.index = index;
    this.orders = orders;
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

  /**
   * Returns the orders that can be searched, each as its columns' numbers: the key's, and those of
   * UNIQUE constraints and of indexes. The caller must not change them.
   */
  public final List<int[]> orders() {
    return orders.all().map(each -> each.order).toList();
  }

  public final boolean hasOrder(int[] order) {
    return orders.find(order) != null;
  }

  /** Returns an order whose first columns are the given ones in any sequence, or null. */
  public final int @Nullable [] orderLeadingWith(int[] columns) {
    int[] wanted = IntStream.of(columns).sorted().toArray();
    return orders().stream()
        .filter(
            order ->
                Arrays.equals(
                    wanted, IntStream.of(order).limit(wanted.length).sorted().distinct().toArray()))
        .findFirst()
        .orElse(null);
  }

  /** Returns a cursor on a range of one of its {@link #orders}. This call needs no guard. */
  public final RowCursor seek(int[] order, KeyRange range, boolean descending) {
    OrderedIndex found = indexOf(order);
    return leavesOutDenseRows(found)
        ? new CellKeyCursor(this, found, range, descending)
        : found.seek(this, range, descending);
  }

  /**
   * Returns the first row of a range that passes a test, or -1. Unlike a cursor, it misses no row
   * that stays in the range, even one that moves within it. For that it holds up the order's
   * writers, so the test must be quick, must not wait, and should refuse few rows.
   */
  public final int findRow(int[] order, KeyRange range, IntPredicate test) {
    return indexOf(order).find(seek(order, range, false), test);
  }

  /** Returns a search for the rows that tie in an order. Nobody may change the table meanwhile. */
  public final RepeatScan repeatsIn(int[] order) {
    return indexOf(order).repeats(this);
  }

  /**
   * Returns at least the number of rows in a range, or else any number above a limit. It counts by
   * whole pages, and is exact unless dense rows have gaps between them.
   */
  public final long countUpTo(int[] order, KeyRange range, long limit) {
    OrderedIndex found = indexOf(order);
    return leavesOutDenseRows(found)
        ? new CellKeyCursor(this, found, range, false).count(limit)
        : found.count(this, range, limit);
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

  /** Returns an array with a row's values in some columns, and with its id after all columns. */
  public final @Nullable Object[] valuesAndId(int rowId, int[] numbers) {
    @Nullable Object[] row = new Object[columns.length + 1];
    for (int column : numbers) {
      row[column] = value(rowId, column);
    }
    row[columns.length] = (long) rowId;
    return row;
  }

  public final Stream<Page> pages() {
    return allColumns().stream().flatMap(ColumnPages::pages);
  }

  final List<ColumnPages> allColumns() {
    return Stream.of(
            Stream.of(live), index.columns().stream(), orders.columns(), Stream.of(columns))
        .flatMap(some -> some)
        .toList();
  }

  /** Returns whether a row with a key of this code is dense at this row id. */
  public final boolean isDense(long keyCode, int rowId) {
    return layout.hasCellKey && keyCode - firstKey == rowId;
  }

  /**
   * Returns whether a row id holds a row that lies in the key's order, and so has no entry in its
   * tree. That is any dense row, unless its key has wrapped around to below the first.
   */
  final boolean isInKeyOrder(int rowId) {
    if (!layout.hasCellKey) {
      return false;
    }
    long key = rowId < densePrefix ? firstKey + rowId : keyCodeAt(rowId);
    return key >= firstKey && key - firstKey == rowId;
  }

  final long keyCodeAt(int rowId) {
    if (layout.hasCellKey) {
      return columns[layout.keyColumns[0]].cell(rowId);
    }
    RowKey key = keyAt(rowId, layout.keyColumns);
    Decoder.require(key != null);
    return Objects.requireNonNull(key).hash;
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

  private boolean leavesOutDenseRows(OrderedIndex ordered) {
    return ordered == orders.ofKey && layout.hasCellKey;
  }

  private OrderedIndex indexOf(int[] order) {
    OrderedIndex found = orders.find(order);
    if (found == null) {
      throw new IllegalArgumentException("The table has no order " + Arrays.toString(order));
    }
    return found;
  }
}

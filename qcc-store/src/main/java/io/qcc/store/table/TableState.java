package io.qcc.store.table;

import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.Page;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a table, by position. Read it inside a guard.
 *
 * <p>A row keeps its position for life, and a free position holds NULL in every column. A row whose
 * position is its key less the first key is <i>at home</i>, and is not in the key index. So keys
 * that count up need no index at all.
 */
public abstract sealed class TableState permits TableImage, LiveTable {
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

  /** Every position below this holds a row that is at home. Written under the index's lock. */
  volatile int homeRun;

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

  /** Returns the position that no row is at or beyond. */
  public abstract int end();

  /** Returns a row's position, or -1. */
  public final int positionOf(long cell, @Nullable RowKey rest) {
    int run = homeRun; // first, since the first key is set before it
    long home = cell - firstKey;
    return home >= 0 && home < run ? (int) home : search(cell, rest);
  }

  /** Returns the position below which every row is at home. Read it before the first key. */
  public final int homeRun() {
    return homeRun;
  }

  public final long firstKey() {
    return firstKey;
  }

  private int search(long cell, @Nullable RowKey rest) {
    long home = cell - firstKey;
    if (rest == null && home >= 0 && home < MAX_ROWS && hasKeyAt((int) home, cell, null)) {
      return (int) home;
    }
    return index.positionOf(cell, rest, this);
  }

  public final int positionOf(RowKey key) {
    return positionOf(layout.cellOf(key), layout.restOf(key));
  }

  public final boolean isLive(int position) {
    return live.cell(position) != Page.NULL;
  }

  /** Returns the key that some columns hold at a position, or null if one of them is NULL. */
  public final @Nullable RowKey keyAt(int position, int[] numbers) {
    return layout.keyIn(
        numbers,
        column -> columns[column].cell(position),
        column -> columns[column].object(position));
  }

  public final @Nullable Object value(int position, int column) {
    ColumnPages pages = columns[column];
    return pages.holdsObjects
        ? pages.object(position)
        : Cells.toValue(layout.types[column], pages.cell(position));
  }

  public final Stream<Page> pages() {
    return allColumns().stream().flatMap(ColumnPages::pages);
  }

  final List<ColumnPages> allColumns() {
    return Stream.concat(Stream.of(live, index.slots), Stream.of(columns)).toList();
  }

  final boolean hasKeyAt(int position, long cell, @Nullable RowKey rest) {
    if (rest == null) {
      return columns[layout.keyColumns[0]].cell(position) == cell;
    }
    for (int i = 0; i < rest.parts.length; i++) {
      ColumnPages column = columns[layout.keyColumns[i]];
      if (rest.parts[i] instanceof Long part
          ? column.cell(position) != part
          : !rest.parts[i].equals(column.object(position))) {
        return false;
      }
    }
    return true;
  }
}

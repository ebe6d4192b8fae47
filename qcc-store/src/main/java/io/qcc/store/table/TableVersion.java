package io.qcc.store.table;

import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.PackedPage;
import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
import io.qcc.store.value.Cells;
import java.util.Arrays;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A table as it was between two commits. Immutable. */
public final class TableVersion extends TableState {
  /**
   * Stands in for what retires a replaced page. A version is never written, so it replaces none.
   */
  static final Consumer<Page> READ_ONLY =
      page -> {
        throw new IllegalStateException("A version of a table was written");
      };

  public final int rowCount;
  private final int end;

  /** The last key of the table's {@link KeySequence}, or 0 if it has no identity. */
  final long lastKey;

  TableVersion(
      int id,
      Layout layout,
      ColumnPages[] columns,
      ColumnPages live,
      KeyIndex index,
      Orders orders,
      long firstKey,
      int densePrefix,
      int end,
      int rowCount,
      long lastKey) {
    super(id, layout, columns, live, index, orders, firstKey);
    this.densePrefix = densePrefix;
    this.end = end;
    this.rowCount = rowCount;
    this.lastKey = lastKey;
  }

  public static TableVersion empty(int id, Layout layout, Pager pager) {
    KeyIndex index = KeyIndex.empty(pager);
    ColumnPages live = emptyColumn(pager, false, READ_ONLY);
    ColumnPages[] columns = new ColumnPages[layout.types.length];
    Arrays.setAll(columns, i -> emptyColumn(pager, Cells.isObject(layout.types[i]), READ_ONLY));
    return new TableVersion(
        id, layout, columns, live, index, Orders.empty(layout, pager), Cells.NULL, 0, 0, 0, 0);
  }

  /**
   * Returns this with the table's next layout, in which the key must have its types still. A column
   * that keeps its type keeps its pages, and one that is new or has another type holds NULL. An
   * order goes with any of its columns, and a fork must {@linkplain LiveTable#catchUp catch up} to
   * build those that have a column of another type.
   */
  public TableVersion reshaped(Layout next, Pager pager) {
    ColumnPages[] all = new ColumnPages[next.types.length];
    for (int column = 0; column < all.length; column++) {
      int origin = layout.numberOf(next, column);
      all[column] =
          origin >= 0 && layout.types[origin].equals(next.types[column])
              ? columns[origin]
              : emptyColumn(pager, Cells.isObject(next.types[column]), READ_ONLY);
    }
    return new TableVersion(
        id,
        next,
        all,
        live,
        index,
        orders.carriedTo(layout, next, pager),
        firstKey,
        densePrefix,
        end,
        rowCount,
        lastKey);
  }

  /** Returns the pages of the columns and orders that a {@link #reshaped} version has left out. */
  public Stream<Page> pagesNotIn(TableVersion reshaped) {
    Set<Page> kept = reshaped.pages().collect(Collectors.toSet());
    return pages().filter(page -> !kept.contains(page));
  }

  @Override
  public int end() {
    return end;
  }

  public int pageCount() {
    return (end + Page.CELLS - 1) >>> Page.SHIFT;
  }

  /** Visits the row id of each row. The visitor runs outside any guard. */
  public void forEachRow(Pager pager, IntConsumer visitor) {
    for (int number = 0; number < pageCount(); number++) {
      pager.evictIfOverBudget();
      PackedPage present = live.packed(number);
      for (int offset = 0; present.min <= present.max && offset < Page.CELLS; offset++) {
        if (present.cell(offset) != Cells.NULL) {
          visitor.accept(number << Page.SHIFT | offset);
        }
      }
    }
  }

  /**
   * Reads a value as a scan does: from the packed page, which needs no guard, and which the buffer
   * pool does not count as a use.
   */
  public @Nullable Object scanValue(int rowId, int column) {
    PackedPage page = columns[column].packed(rowId >>> Page.SHIFT);
    return columns[column].holdsObjects
        ? page.object(Page.offsetOf(rowId))
        : Cells.toValue(layout.types[column], page.cell(Page.offsetOf(rowId)));
  }

  /** Returns what {@link #keyAt} does, but reads as {@link #scanValue} does, with no guard. */
  public @Nullable RowKey scanKey(int rowId, int[] numbers) {
    int offset = Page.offsetOf(rowId);
    return layout.keyIn(
        numbers,
        column -> columns[column].packed(rowId >>> Page.SHIFT).cell(offset),
        column -> columns[column].packed(rowId >>> Page.SHIFT).object(offset));
  }

  static ColumnPages emptyColumn(Pager pager, boolean ofObjects, Consumer<Page> retirer) {
    return new ColumnPages(pager, ofObjects, new Page[0], retirer);
  }
}

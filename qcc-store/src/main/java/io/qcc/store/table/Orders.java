package io.qcc.store.table;

import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The orders of one table, each with its index. An <i>order</i> is a list of column numbers, and
 * equal lists are one. The set changes only while nobody else sees the table, and the indexes are
 * thread-safe.
 */
final class Orders {
  private static final OrderedIndex[] NONE = {};

  /** Null if the table has no key. It leaves out the rows that lie in the key's order already. */
  final @Nullable OrderedIndex ofKey;

  /** Where those rows are. It is changed under the table's lock on its key index. */
  final DensePages densePages;

  /** The other indexes, in the sequence in which their latches are taken. */
  private OrderedIndex[] secondary = NONE;

  /** A bit for each column of those. Columns that are 64 apart share a bit. */
  private long columnMask;

  Orders(@Nullable OrderedIndex ofKey, BitSet densePages, List<OrderedIndex> secondary) {
    this.ofKey = ofKey;
    this.densePages = new DensePages(densePages);
    setSecondary(secondary.toArray(NONE));
  }

  /** Returns the orders that a layout needs, for a table with no rows. */
  static Orders empty(Layout layout, Pager pager) {
    Orders orders =
        new Orders(
            layout.hasKey() ? emptyIndex(layout.keyColumns, pager) : null, new BitSet(), List.of());
    for (UniqueColumns unique : layout.uniques) {
      if (orders.find(unique.columns()) == null) {
        orders.add(emptyIndex(unique.columns(), pager));
      }
    }
    return orders;
  }

  /** Returns the key's order, yet to be built, for a table that was stored with no orders. */
  static Orders unbuilt(Layout layout, int densePrefix, Pager pager) {
    BitSet pages = new BitSet();
    pages.set(0, (densePrefix + Page.CELLS - 1) >>> Page.SHIFT);
    return new Orders(
        layout.hasKey() ? unbuiltIndex(layout.keyColumns, pager) : null, pages, List.of());
  }

  Orders share(Consumer<Page> retirer) {
    List<OrderedIndex> shared = new ArrayList<>(secondary.length);
    for (OrderedIndex index : secondary) {
      shared.add(index.share(index.order, retirer));
    }
    return new Orders(
        ofKey == null ? null : ofKey.share(ofKey.order, retirer), densePages.numbers(), shared);
  }

  /**
   * Returns these orders for the table's next layout. One that has lost a column goes. One whose
   * column has another type is yet to be built, and so is that of a new UNIQUE constraint.
   */
  Orders carriedTo(Layout from, Layout next, Pager pager) {
    OrderedIndex key = ofKey == null ? null : ofKey.share(next.keyColumns, TableVersion.READ_ONLY);
    Orders carried = new Orders(key, densePages.numbers(), List.of());
    for (OrderedIndex index : secondary) {
      int[] order = IntStream.of(index.order).map(column -> next.numberOf(from, column)).toArray();
      IntPredicate keepsType = i -> from.types[index.order[i]].equals(next.types[order[i]]);
      if (IntStream.of(order).allMatch(column -> column >= 0)) {
        carried.add(
            IntStream.range(0, order.length).allMatch(keepsType)
                ? index.share(order, TableVersion.READ_ONLY)
                : unbuiltIndex(order, pager));
      }
    }
    for (UniqueColumns unique : next.uniques) {
      if (carried.find(unique.columns()) == null) {
        carried.add(unbuiltIndex(unique.columns(), pager));
      }
    }
    return carried;
  }

  /** Returns all indexes, with the key's first. */
  Stream<OrderedIndex> all() {
    return Stream.concat(Stream.ofNullable(ofKey), Stream.of(secondary));
  }

  Stream<ColumnPages> columns() {
    return all().map(index -> index.pages);
  }

  int secondaryCount() {
    return secondary.length;
  }

  long columnMask() {
    return columnMask;
  }

  @Nullable OrderedIndex find(int[] order) {
    if (ofKey != null && Arrays.equals(ofKey.order, order)) {
      return ofKey;
    }
    for (OrderedIndex index : secondary) {
      if (Arrays.equals(index.order, order)) {
        return index;
      }
    }
    return null;
  }

  void add(OrderedIndex index) {
    setSecondary(
        Stream.concat(Stream.of(secondary), Stream.of(index)).toArray(OrderedIndex[]::new));
  }

  /** Removes an index that is not the key's, and gives up its pages. */
  void drop(OrderedIndex index) {
    setSecondary(Stream.of(secondary).filter(kept -> kept != index).toArray(OrderedIndex[]::new));
    index.pages.clear();
  }

  /** Adds a row that has been written to each index but the key's. */
  void addRow(TableState table, int rowId) {
    for (OrderedIndex index : secondary) {
      index.add(table, rowId);
    }
  }

  /** Removes a row from each index but the key's, before it is cleared. */
  void removeRow(TableState table, int rowId) {
    for (OrderedIndex index : secondary) {
      index.remove(table, rowId);
    }
  }

  /**
   * Writes an update under the latches of all indexes in which it moves the row. So a search under
   * one of them finds the row at its old place or at its new one, and never at neither or at one
   * between.
   */
  void update(LiveTable table, RowUpdate update) {
    move(table, update, 0);
  }

  void defer(TableState table, Predicate<int[]> orders, Pager pager) {
    all().filter(index -> orders.test(index.order)).forEach(index -> index.defer(table, pager));
  }

  /** Brings all indexes up to date. Call it outside any guard. */
  void catchUp(TableState table, Pager pager, Runnable checkLimits) {
    if (ofKey != null) {
      // Only keys that have wrapped around keep a row of the dense prefix out of the key's order.
      boolean wraps = table.firstKey > Long.MAX_VALUE - table.densePrefix;
      int from = wraps ? 0 : table.densePrefix;
      ofKey.catchUp(table, from, rowId -> needsKeyEntry(table, rowId), pager, checkLimits);
    }
    for (OrderedIndex index : secondary) {
      index.catchUp(table, 0, rowId -> true, pager, checkLimits);
    }
  }

  private boolean needsKeyEntry(TableState table, int rowId) {
    boolean isInOrder = table.isInKeyOrder(rowId);
    if (isInOrder) {
      densePages.add(rowId);
    }
    return !isInOrder;
  }

  /** It recurses, since monitors can only be nested. */
  private void move(LiveTable table, RowUpdate update, int from) {
    for (int i = from; i < secondary.length; i++) {
      OrderedIndex index = secondary[i];
      if (update.changes(table, index.order)) {
        synchronized (index) {
          index.remove(table, update.rowId());
          move(table, update, i + 1);
          index.add(table, update.rowId());
        }
        return;
      }
    }
    for (int column : update.columns()) {
      if ((columnMask & 1L << column) != 0 && update.changes(table, column)) {
        table.store(update.rowId(), column, update.cells(), update.objects(), update.at());
      }
    }
  }

  private void setSecondary(OrderedIndex[] indexes) {
    long mask = 0;
    for (OrderedIndex index : indexes) {
      for (int column : index.order) {
        mask |= 1L << column;
      }
    }
    secondary = indexes;
    columnMask = mask;
  }

  private static OrderedIndex emptyIndex(int[] order, Pager pager) {
    return new OrderedIndex(order, TableVersion.emptyColumn(pager, false, TableVersion.READ_ONLY));
  }

  private static OrderedIndex unbuiltIndex(int[] order, Pager pager) {
    return OrderedIndex.unbuilt(order, pager, TableVersion.READ_ONLY);
  }
}

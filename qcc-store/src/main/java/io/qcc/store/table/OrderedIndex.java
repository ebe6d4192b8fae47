package io.qcc.store.table;

import io.qcc.store.btree.BTree;
import io.qcc.store.btree.KeySource;
import io.qcc.store.btree.RepeatScan;
import io.qcc.store.btree.SortKey;
import io.qcc.store.btree.TreeCheck;
import io.qcc.store.btree.TreeScan;
import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
import java.util.BitSet;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * One order of one table's rows, as a B+tree. Thread-safe, inside guards.
 *
 * <p>This object's monitor is the tree's <i>latch</i>. A writer holds it for one row, and a reader
 * for one leaf, so neither sees a node half changed. It is a monitor because a commit may run out
 * of stack at any call. It is taken inside a guard, and its holder waits only for the latch of a
 * later index of the same table, or for a page.
 *
 * <p>A tree reads the rows of its longest keys, and those belong to other transactions. That is
 * safe because a row is added after its columns are written, is removed before they are cleared,
 * and has them changed only under the latch. So whoever holds the latch finds each row of the tree
 * as it was entered.
 */
final class OrderedIndex {
  private static final int ROWS_TO_TEST = 64;

  /** A node that is half full has about this many keys of 64 bytes, and more of shorter ones. */
  private static final int ENTRIES_PER_SPLIT = 100;

  /** The numbers of the columns. Nobody writes to them. */
  final int[] order;

  final ColumnPages pages;

  // These are guarded by this. The first two are made at the first change.
  private @Nullable BTree tree;
  private @Nullable SortKey entry;

  /** Null unless the index is behind its table, which nobody else then sees. */
  private @Nullable Backlog backlog;

  OrderedIndex(int[] order, ColumnPages pages) {
    this.order = order;
    this.pages = pages;
  }

  /** Returns an index that has yet to take in all its table's rows. */
  static OrderedIndex unbuilt(int[] order, Pager pager, Consumer<Page> retirer) {
    OrderedIndex index = new OrderedIndex(order, TableVersion.emptyColumn(pager, false, retirer));
    index.backlog = Backlog.ofAllRows();
    return index;
  }

  /** Returns another version, in which the same columns have the given numbers. */
  OrderedIndex share(int[] numbers, Consumer<Page> retirer) {
    assert backlog == null || backlog.hasAllRows() : "An index is shared only when it is whole";
    OrderedIndex shared = new OrderedIndex(numbers, pages.share(retirer));
    shared.backlog = backlog == null ? null : Backlog.ofAllRows();
    return shared;
  }

  boolean isCurrent() {
    return backlog == null;
  }

  synchronized void add(TableState table, int rowId) {
    if (backlog == null) {
      tree(table).add(entryOf(table, rowId));
    } else {
      backlog.add(rowId);
    }
  }

  synchronized void remove(TableState table, int rowId) {
    if (backlog == null || backlog.remove(rowId, this::clear)) {
      tree(table).remove(entryOf(table, rowId));
    }
  }

  /** Estimates how many pages some entries that are added or removed write, splits included. */
  long pagesToWrite(long entries) {
    return Math.min(entries, pages.pageCount()) + entries / ENTRIES_PER_SPLIT;
  }

  /** Lets the index fall behind until {@link #catchUp}. It cannot be searched meanwhile. */
  void defer(TableState table, Pager pager) {
    if (backlog == null) {
      backlog = Backlog.empty(table, pages.pageCount(), pager);
    }
  }

  /** Takes in the backlog, outside any guard. {@link Backlog#rows} explains two arguments. */
  void catchUp(
      TableState table, int from, IntPredicate belongs, Pager pager, Runnable checkLimits) {
    if (backlog != null) {
      BTree target = tree(table);
      Backlog.forEachSorted(
          backlog.rows(table, from, belongs, pager),
          (rowId, key) -> keyOf(table, rowId, key),
          pager,
          checkLimits,
          pages.page(0) == null ? target::append : target::add);
      backlog = null;
    }
  }

  RowCursor seek(TableState table, KeyRange range, boolean descending) {
    TreeScan scan = scan(table, range, descending);
    return rowIds -> {
      int count = 0;
      for (int read = 1; read > 0 && count < rowIds.length; count += read) {
        read = read(scan, rowIds, null, count);
      }
      return count;
    };
  }

  TreeScan scan(TableState table, KeyRange range, boolean descending) {
    if (backlog != null) {
      throw new IllegalStateException("An order is searched before it has caught up");
    }
    return new TreeScan(pages, longKeysOf(table), range.start(), range.end(), descending);
  }

  RepeatScan repeats(TableState table) {
    assert backlog == null : "An order is searched only once it has caught up";
    return new RepeatScan(pages, longKeysOf(table));
  }

  /** Does as {@link TreeScan#read}, under the latch. */
  synchronized int read(TreeScan scan, int[] rowIds, long @Nullable [] firstCells, int at) {
    return scan.read(rowIds, firstCells, at);
  }

  synchronized long count(TableState table, KeyRange range, long limit) {
    return scan(table, range, false).count(limit);
  }

  /** Returns the first row of a cursor that passes a test, or -1. No row moves meanwhile. */
  synchronized int find(RowCursor cursor, IntPredicate test) {
    int[] rowIds = new int[ROWS_TO_TEST];
    int count;
    do {
      count = cursor.next(rowIds);
      for (int i = 0; i < count; i++) {
        if (test.test(rowIds[i])) {
          return rowIds[i];
        }
      }
    } while (count == rowIds.length);
    return -1;
  }

  /** Does as {@link TreeCheck#run}, for an index of a frozen table. */
  void check(TableState table, Pager pager, BitSet unseenRows) {
    TreeCheck.run(pages, longKeysOf(table), pager, unseenRows);
  }

  private void clear() {
    tree = null; // It remembers which page numbers are taken.
    pages.clear();
  }

  private BTree tree(TableState table) {
    if (tree == null) {
      tree = new BTree(pages, longKeysOf(table));
    }
    return tree;
  }

  private SortKey entryOf(TableState table, int rowId) {
    if (entry == null) {
      entry = new SortKey();
    }
    return keyOf(table, rowId, entry);
  }

  /**
   * One search may read the rows of many pages, and they must not all stay until its guard ends.
   */
  private KeySource longKeysOf(TableState table) {
    return (rowId, key) -> {
      keyOf(table, rowId, key);
      for (int column : order) {
        table.columns[column].evictEarly(rowId >>> Page.SHIFT);
      }
      return key;
    };
  }

  private SortKey keyOf(TableState table, int rowId, SortKey key) {
    key.clear();
    for (int column : order) {
      ColumnPages values = table.columns[column];
      if (values.holdsObjects) {
        key.addObject(values.object(rowId));
      } else {
        key.addCell(values.cell(rowId));
      }
    }
    return key.at(rowId);
  }
}

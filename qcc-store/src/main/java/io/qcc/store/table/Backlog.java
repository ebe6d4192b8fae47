package io.qcc.store.table;

import io.qcc.store.btree.KeySorter;
import io.qcc.store.btree.KeySource;
import io.qcc.store.btree.SortKey;
import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.roaringbitmap.PeekableIntIterator;
import org.roaringbitmap.RoaringBitmap;

/**
 * The rows that an index has yet to take in, while one thread changes a table that nobody else
 * sees. They are sorted first, so each of the index's pages is written once, and not for each row.
 *
 * <p>A removal cannot wait, since the row's values go. So removals are made one by one until they
 * have cost as much as building the index anew would. From then on all rows are in the backlog.
 */
final class Backlog {
  /** A removal costs about as much as building this many entries, if the index stays in memory. */
  private static final int REMOVAL_COST = 4;

  /** It costs this many if it has to read a page and write another. */
  private static final int EVICTING_REMOVAL_COST = 128;

  private static final int ROWS_PER_GUARD = 64;

  private final RoaringBitmap added = new RoaringBitmap();
  private long removalsLeft;

  private Backlog(long removalsLeft) {
    this.removalsLeft = removalsLeft;
  }

  /** Returns the backlog of an index that is empty, and has all rows to take in. */
  static Backlog ofAllRows() {
    return new Backlog(-1);
  }

  /** Returns an empty backlog for an index of some pages. */
  static Backlog empty(TableState table, int indexPages, Pager pager) {
    boolean fits = (long) indexPages * Pager.PLAIN_BYTES < pager.budgetBytes() / 2;
    return new Backlog(table.end() / (fits ? REMOVAL_COST : EVICTING_REMOVAL_COST));
  }

  /** Returns whether the index is to be built anew, and so must be empty. */
  boolean hasAllRows() {
    return removalsLeft < 0;
  }

  void add(int rowId) {
    if (!hasAllRows()) {
      added.add(rowId);
    }
  }

  /**
   * Returns whether the caller must remove the row's entry from the index now. When it becomes
   * cheaper to start over, it calls {@code clearIndex} instead.
   */
  boolean remove(int rowId, Runnable clearIndex) {
    if (hasAllRows() || added.checkedRemove(rowId)) {
      return false;
    }
    removalsLeft--;
    if (hasAllRows()) {
      added.clear();
      clearIndex.run();
    }
    return !hasAllRows();
  }

  /**
   * Returns the rows to take in. Call it outside any guard.
   *
   * @param from if all rows are due, none below this row id belongs in the index
   * @param belongs if all rows are due, it is asked of each from there on, inside a guard
   */
  RoaringBitmap rows(TableState table, int from, IntPredicate belongs, Pager pager) {
    int end = hasAllRows() ? table.end() : 0;
    for (int first = from; first < end; first += Page.CELLS) {
      if (table.live.page(first >>> Page.SHIFT) == null) {
        continue;
      }
      IntStream rowIds = IntStream.range(first, Math.min(end, first + Page.CELLS));
      pager.evictIfOverBudget();
      pager.read(() -> rowIds.filter(table::isLive).filter(belongs).forEach(added::add));
    }
    return added;
  }

  /**
   * Shows the keys of some rows to a visitor, in order and inside guards for writing. Call it
   * outside any guard.
   */
  static void forEachSorted(
      RoaringBitmap rows,
      KeySource keys,
      Pager pager,
      Runnable checkLimits,
      Consumer<SortKey> visitor) {
    if (rows.isEmpty()) {
      return;
    }
    try (KeySorter sorter = new KeySorter(pager, checkLimits)) {
      SortKey key = new SortKey();
      PeekableIntIterator left = rows.getIntIterator();
      while (left.hasNext()) {
        checkLimits.run();
        pager.evictIfOverBudget();
        pager.read(
            () -> {
              // One page's rows at most, so that a guard reads few pages where the rows are sparse.
              int page = left.peekNext() >>> Page.SHIFT;
              for (int i = 0; i < ROWS_PER_GUARD && isIn(left, page) && !sorter.isFull(); i++) {
                sorter.add(keys.keyOf(left.next(), key));
              }
            });
        if (sorter.isFull()) {
          sorter.spill();
        }
      }
      sorter.drainTo(visitor);
    }
  }

  private static boolean isIn(PeekableIntIterator rows, int page) {
    return rows.hasNext() && rows.peekNext() >>> Page.SHIFT == page;
  }
}

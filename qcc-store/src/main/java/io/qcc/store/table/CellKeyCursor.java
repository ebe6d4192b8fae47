package io.qcc.store.table;

import io.qcc.store.page.Page;
import io.qcc.store.value.Cells;
import java.util.BitSet;

/**
 * A cursor on the order of a key of one cell. Dense rows lie in that order already and have no
 * entries, so it merges them with the rows of the tree.
 *
 * <p>Keys are unique, so all that it remembers is the range of keys that is left. A row that stays
 * is dense throughout, or in the tree throughout. The range passes a key only after both have been
 * searched for it, so such a row is given once.
 */
final class CellKeyCursor implements RowCursor {
  private static final Object[] NO_VALUES = {};

  private final TableState table;
  private final OrderedIndex index;
  private final boolean descending;

  /** The least and the greatest key that are left, unless {@link #ended} is set. */
  private long low = Cells.NULL + 1;

  private long high = Long.MAX_VALUE;
  private boolean ended;

  private int[] treeRows = {};
  private long[] treeKeys = {};

  CellKeyCursor(TableState table, OrderedIndex index, KeyRange range, boolean descending) {
    this.table = table;
    this.index = index;
    this.descending = descending;
    if (range.equal().length > 0) {
      low = range.equal()[0] instanceof Long cell ? cell : Cells.NULL;
      high = low;
      ended = low == Cells.NULL;
      return;
    }
    if (range.low() instanceof Long cell) {
      ended = !range.lowInclusive() && cell == Long.MAX_VALUE;
      low = Math.max(low, range.lowInclusive() ? cell : cell + 1);
    }
    if (range.high() instanceof Long cell) {
      high = range.highInclusive() || cell == Cells.NULL ? cell : cell - 1;
    }
    ended |= low > high;
  }

  @Override
  public int next(int[] rowIds) {
    int count = 0;
    while (!ended && count < rowIds.length) {
      int fetched = fetch(rowIds.length - count);
      for (int i = 0; i < fetched && count < rowIds.length; i++) {
        count = addDenseRows(treeKeys[i], rowIds, count);
        if (count < rowIds.length) {
          rowIds[count++] = treeRows[i];
          pass(treeKeys[i]);
        }
      }
      if (fetched == 0) {
        count = addDenseRows(descending ? low : high, rowIds, count);
        ended |= count < rowIds.length;
      }
    }
    return count;
  }

  /** Returns a bound on the rows that are left, or else any number above a limit. */
  long count(long limit) {
    if (ended) {
      return 0;
    }
    BitSet pages = table.orders.densePages.numbers();
    long first = firstRowId(low);
    long last = lastRowId(high);
    long dense = 0;
    for (int page = pages.nextSetBit((int) first >>> Page.SHIFT);
        page >= 0 && (long) page << Page.SHIFT <= last && dense <= limit;
        page = pages.nextSetBit(page + 1)) {
      long start = (long) page << Page.SHIFT;
      dense += Math.min(last + 1, start + Page.CELLS) - Math.max(first, start);
    }
    return dense > limit ? dense : dense + index.count(table, rangeLeft(), limit - dense);
  }

  /** Reads the tree's next entries. None is kept for the next call, by when its row may be gone. */
  private int fetch(int most) {
    if (treeRows.length != most) {
      treeRows = new int[most];
      treeKeys = new long[most];
    }
    return index.read(index.scan(table, rangeLeft(), descending), treeRows, treeKeys, 0);
  }

  private KeyRange rangeLeft() {
    return new KeyRange(NO_VALUES, low, true, high, true);
  }

  /** Adds the dense rows as far as a key, while there is room, and returns the new count. */
  private int addDenseRows(long untilKey, int[] rowIds, int from) {
    // The pages are read before the first key, since a writer sets that before it adds a page.
    BitSet pages = table.orders.densePages.numbers();
    if (pages.isEmpty() || ended) {
      return from;
    }
    int first = firstRowId(descending ? untilKey : low);
    int last = lastRowId(descending ? high : untilKey);
    int count = from;
    for (int rowId = nearest(pages, descending ? last : first);
        rowId >= first && rowId <= last && count < rowIds.length;
        rowId = nearest(pages, descending ? rowId - 1 : rowId + 1)) {
      if (table.isInKeyOrder(rowId)) {
        rowIds[count++] = rowId;
        pass(table.firstKey + rowId);
      }
    }
    return count;
  }

  /**
   * Returns the first row id, from this one on in its direction, that is in a dense page; or -1.
   */
  private int nearest(BitSet pages, int rowId) {
    int page = rowId >> Page.SHIFT;
    if (rowId < 0 || pages.get(page)) {
      return rowId;
    }
    return descending
        ? ((pages.previousSetBit(page) + 1) << Page.SHIFT) - 1
        : Math.max(-1, pages.nextSetBit(page) << Page.SHIFT);
  }

  /** Returns the least row id at which a dense row would have at least this key. */
  private int firstRowId(long key) {
    return key <= table.firstKey ? 0 : distanceFromFirst(key);
  }

  /** Returns the greatest row id at which a dense row would have at most this key, or -1. */
  private int lastRowId(long key) {
    return key < table.firstKey ? -1 : distanceFromFirst(key);
  }

  private int distanceFromFirst(long key) {
    long distance = key - table.firstKey;
    return distance < 0 || distance > TableState.MAX_ROWS ? TableState.MAX_ROWS : (int) distance;
  }

  private void pass(long key) {
    ended |= key == (descending ? low : high);
    if (descending) {
      high = key - 1;
    } else {
      low = key + 1;
    }
  }
}

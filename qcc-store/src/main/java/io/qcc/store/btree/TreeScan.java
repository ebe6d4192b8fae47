package io.qcc.store.btree;

import io.qcc.store.page.ColumnPages;
import org.jspecify.annotations.Nullable;

/**
 * Reads the entries that are above one key, and not above another. Between calls it remembers only
 * the range that is left, and no place in a node. So the tree may change between them, and each
 * entry that stays is still read once, and in order.
 */
public final class TreeScan {
  private final ColumnPages pages;
  private final TreePath path;
  private final SortKey from;
  private final SortKey to;
  private final boolean descending;

  /** It takes over the keys, and moves one of them as it goes. */
  public TreeScan(ColumnPages pages, KeySource rows, SortKey from, SortKey to, boolean descending) {
    this.pages = pages;
    this.path = new TreePath(pages, rows);
    this.from = from;
    this.to = to;
    this.descending = descending;
  }

  /**
   * Reads the next entries, from one leaf at most, into the arrays from index {@code at} on. It
   * returns their number, which is 0 only at the end or if the arrays have no room.
   *
   * @param firstCells takes the first value of each entry, if that is a cell; or is null
   */
  public int read(int[] rowIds, long @Nullable [] firstCells, int at) {
    if (!start()) {
      return 0;
    }
    Node leaf = path.leaf();
    int count = Math.min(leftInLeaf(), rowIds.length - at);
    int step = descending ? -1 : 1;
    int first = path.leafIndex() - (descending ? 1 : 0);
    for (int i = 0; i < count; i++) {
      rowIds[at + i] = leaf.rowId(first + i * step);
      if (firstCells != null) {
        firstCells[at + i] = SortKey.cellOf(leaf.firstWord(first + i * step));
      }
    }
    if (count > 0) {
      path.readWhole(first + (count - 1) * step, descending ? to : from);
      to.rowId -= descending ? 1 : 0; // The upper end is inclusive, and that entry has been read.
    }
    return count;
  }

  /** Counts the entries that are left, by whole leaves. It stops once they exceed a limit. */
  public long count(long limit) {
    long count = 0;
    for (boolean more = start(); more; ) {
      int inLeaf = leftInLeaf();
      count += inLeaf;
      int passed = path.leaf().number();
      more = inLeaf > 0 && count <= limit && path.step(descending);
      if (more) {
        pages.evictEarly(passed);
      }
    }
    return count;
  }

  /** Goes to the leaf that has the next entry, or returns false if the tree has no more. */
  private boolean start() {
    return path.seek(descending ? to : from)
        && (path.leafIndex() != (descending ? 0 : path.leaf().count()) || path.step(descending));
  }

  private int leftInLeaf() {
    int index = path.leafIndex();
    return descending
        ? Math.max(0, index - path.rank(path.leaf(), 0, from))
        : path.rank(path.leaf(), index, to) - index;
  }
}

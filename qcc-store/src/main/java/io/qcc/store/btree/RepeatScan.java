package io.qcc.store.btree;

import io.qcc.store.page.ColumnPages;
import java.util.Arrays;
import java.util.function.IntConsumer;

/**
 * Finds the entries that have the same values as the one before them. It reads each leaf once, and
 * no row but those whose keys are cut. The tree must not change meanwhile.
 */
public final class RepeatScan {
  private final TreePath path;

  /** The last entry that was read. At first it has no values, and so is below all entries. */
  private SortKey last = new SortKey().at(SortKey.BEFORE);

  private SortKey next = new SortKey();

  public RepeatScan(ColumnPages pages, KeySource rows) {
    this.path = new TreePath(pages, rows);
  }

  /** Gives the row ids of such entries in the next leaf, or returns false if no leaf is left. */
  public boolean readLeaf(IntConsumer repeated) {
    if (!path.seek(last) || (path.leafIndex() == path.leaf().count() && !path.step(false))) {
      return false;
    }
    for (int index = path.leafIndex(); index < path.leaf().count(); index++) {
      SortKey entry = next;
      path.readWhole(index, entry);
      if (Arrays.equals(entry.words, 0, entry.length, last.words, 0, last.length)) {
        repeated.accept(entry.rowId);
      }
      next = last;
      last = entry;
    }
    return true;
  }
}

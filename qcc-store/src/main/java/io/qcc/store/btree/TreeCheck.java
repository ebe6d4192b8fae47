package io.qcc.store.btree;

import static io.qcc.store.disk.Decoder.require;

import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.Pager;
import java.util.BitSet;

/**
 * Verifies that a frozen tree keeps the invariants of its package, so that every search of it ends.
 * It walks the entries and separators in order, and reads a row only if its key is cut.
 */
public final class TreeCheck {
  /** Each level has at least twice the nodes of the one above, so no tree is this tall. */
  private static final int MAX_LEVEL = Integer.SIZE;

  private final ColumnPages pages;
  private final KeySource rows;
  private final Pager pager;
  private final BitSet unseenRows;

  private SortKey previous = new SortKey().at(SortKey.BEFORE);
  private SortKey current = new SortKey();
  private boolean isAfterSeparator;

  private TreeCheck(ColumnPages pages, KeySource rows, Pager pager, BitSet unseenRows) {
    this.pages = pages;
    this.rows = rows;
    this.pager = pager;
    this.unseenRows = unseenRows;
  }

  /**
   * Throws {@link IllegalArgumentException} unless the tree is sound. Call it outside any guard.
   *
   * @param unseenRows the rows that the tree may have. Those that it does have are cleared
   */
  public static void run(ColumnPages pages, KeySource rows, Pager pager, BitSet unseenRows) {
    if (pages.page(TreePath.ROOT) != null) {
      int level = pager.reading(() -> new Node(pages).open(TreePath.ROOT).level());
      require(level >= 0 && level < MAX_LEVEL);
      new TreeCheck(pages, rows, pager, unseenRows).visit(TreePath.ROOT, level);
    }
  }

  private void visit(int number, int level) {
    require(number >= 0 && pages.page(number) != null);
    pager.evictIfOverBudget();
    // A frozen page that has been packed is immutable, so this view outlives its guard.
    pages.packed(number);
    Node node = pager.reading(() -> new Node(pages).open(number));
    require(node.level() == level && node.isSound());
    if (level == 0) {
      pager.read(() -> visitLeaf(node));
      return;
    }
    for (int next = 0; next < node.count(); next++) {
      int index = next;
      if (index > 0) {
        pager.read(() -> advance(node, index));
      }
      visit(node.child(index), level - 1);
    }
  }

  private void visitLeaf(Node leaf) {
    for (int index = 0; index < leaf.count(); index++) {
      advance(leaf, index);
      unseenRows.clear(leaf.rowId(index));
    }
  }

  private void advance(Node node, int index) {
    int rowId = node.rowId(index);
    require(rowId >= 0 && (unseenRows.get(rowId) || !(node.isLeaf() || node.isCut(index))));
    if (node.isCut(index)) {
      rows.keyOf(rowId, current);
      require(current.length >= Node.MAX_KEY_WORDS && node.compareWords(index, current) == 0);
    } else {
      node.read(index, current);
    }
    int order = previous.compareTo(current);
    require(order < 0 || (order == 0 && isAfterSeparator));
    isAfterSeparator = !node.isLeaf();
    SortKey spare = previous;
    previous = current;
    current = spare;
  }
}

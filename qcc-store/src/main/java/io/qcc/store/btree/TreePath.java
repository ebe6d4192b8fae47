package io.qcc.store.btree;

import io.qcc.store.page.ColumnPages;
import java.util.Arrays;

/**
 * The way from a tree's root to a place between two entries of a leaf. It is valid until the tree
 * changes or the guard ends, and is then reused for the next search.
 */
final class TreePath {
  static final int ROOT = 0;

  private final ColumnPages pages;
  private final KeySource rows;
  private final SortKey fetched = new SortKey();

  private Node[] nodes = {};

  /** By depth: the child that was taken, or in the leaf the number of entries to the left. */
  private int[] indexes = {};

  private int leafDepth;

  TreePath(ColumnPages pages, KeySource rows) {
    this.pages = pages;
    this.rows = rows;
  }

  int leafDepth() {
    return leafDepth;
  }

  Node node(int depth) {
    return nodes[depth];
  }

  int index(int depth) {
    return indexes[depth];
  }

  Node leaf() {
    return nodes[leafDepth];
  }

  int leafIndex() {
    return indexes[leafDepth];
  }

  /** Goes to just after the last entry that is not above a key. It returns false if none exists. */
  boolean seek(SortKey key) {
    if (!openRoot()) {
      return false;
    }
    for (int depth = 0; depth < leafDepth; depth++) {
      indexes[depth] = rank(nodes[depth], 1, key) - 1;
      nodes[depth + 1].open(nodes[depth].child(indexes[depth]));
    }
    indexes[leafDepth] = rank(leaf(), 0, key);
    return true;
  }

  /** Goes to the end of a tree that has a root. */
  void seekEnd() {
    openRoot();
    descendAtEdge(0, true);
  }

  /** Goes to the near edge of the next leaf, or of the one before. It returns false at the end. */
  boolean step(boolean backwards) {
    for (int depth = leafDepth - 1; depth >= 0; depth--) {
      int next = indexes[depth] + (backwards ? -1 : 1);
      if (next >= 0 && next < nodes[depth].count()) {
        indexes[depth] = next;
        nodes[depth + 1].open(nodes[depth].child(next));
        descendAtEdge(depth + 1, backwards);
        return true;
      }
    }
    return false;
  }

  /** Returns whether the node at a depth is the last of its level. */
  boolean isRightmost(int depth) {
    for (int above = 0; above < depth; above++) {
      if (indexes[above] < nodes[above].count() - 1) {
        return false;
      }
    }
    return true;
  }

  /** Returns the index of a node's first entry that is above a key, from an index on. */
  int rank(Node node, int from, SortKey key) {
    int low = from;
    int high = node.count();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (compare(node, middle, key) <= 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** Sets {@code key} to the whole of an entry of the leaf. */
  void readWhole(int index, SortKey key) {
    if (leaf().isCut(index)) {
      rows.keyOf(leaf().rowId(index), key);
    } else {
      leaf().read(index, key);
    }
  }

  private int compare(Node node, int index, SortKey key) {
    int byWords = node.compareWords(index, key);
    if (byWords != 0) {
      return byWords;
    }
    return key.length > Node.MAX_KEY_WORDS && node.isCut(index)
        ? rows.keyOf(node.rowId(index), fetched).compareTo(key)
        : Integer.compare(node.rowId(index), key.rowId);
  }

  private boolean openRoot() {
    if (pages.page(ROOT) == null) {
      return false;
    }
    ensureDepth(0);
    leafDepth = nodes[0].open(ROOT).level();
    ensureDepth(leafDepth);
    return true;
  }

  /** Goes down from a node that is open, by the first children or by the last. */
  private void descendAtEdge(int from, boolean last) {
    for (int depth = from; depth < leafDepth; depth++) {
      indexes[depth] = last ? nodes[depth].count() - 1 : 0;
      nodes[depth + 1].open(nodes[depth].child(indexes[depth]));
    }
    indexes[leafDepth] = last ? leaf().count() : 0;
  }

  private void ensureDepth(int depth) {
    while (nodes.length <= depth) {
      Node[] deeper = Arrays.copyOf(nodes, nodes.length + 1);
      deeper[nodes.length] = new Node(pages);
      indexes = new int[deeper.length];
      nodes = deeper;
    }
  }
}

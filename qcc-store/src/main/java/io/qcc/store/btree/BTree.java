package io.qcc.store.btree;

import static io.qcc.store.btree.TreePath.ROOT;

import io.qcc.store.page.ColumnPages;

/**
 * Changes the tree that lies in some pages. It is used inside a guard for writing, and {@link
 * TreeScan} reads what it writes. The package's overview has the invariants.
 *
 * <p>A change touches one node on each level at most, and their neighbours, so its cost does not
 * grow with the tree beyond its height. Nodes have no links to their neighbours, so a frozen page
 * is copied only when its own entries change.
 */
public final class BTree {
  /** This many entries, each added just after the last, show that the keys there are rising. */
  private static final int RISING_RUN = 8;

  private static final int UNDERFULL = Node.CAPACITY / 4;

  /** A merged node keeps some room, so that the next entries do not split it again. */
  private static final int MOST_MERGED = Node.CAPACITY * 3 / 4;

  private final ColumnPages pages;
  private final TreePath path;
  private final Node other;
  private final SortKey moved = new SortKey();

  /** No page number between the root's and this one is free. */
  private int firstFree = ROOT + 1;

  public BTree(ColumnPages pages, KeySource rows) {
    this.pages = pages;
    this.path = new TreePath(pages, rows);
    this.other = new Node(pages);
  }

  /** Adds an entry that the tree does not have. Its row must hold its values already. */
  public void add(SortKey key) {
    createRoot();
    do {
      path.seek(key);
    } while (!insertOrSplit(key));
  }

  /** Does as {@link #add}, for an entry that is above all others. It compares nothing. */
  public void append(SortKey key) {
    createRoot();
    do {
      path.seekEnd();
    } while (!insertOrSplit(key));
  }

  /** Removes an entry, which the tree must have. Its row must still hold its values. */
  public void remove(SortKey key) {
    int index = path.seek(key) ? path.leafIndex() - 1 : -1;
    if (index < 0 || path.leaf().rowId(index) != key.rowId) {
      throw new IllegalArgumentException("An index has no entry for row " + key.rowId);
    }
    boolean mayBeCutSeparator = index == 0 && path.leaf().isCut(index);
    path.leaf().remove(index, index + 1);
    int depth = path.leafDepth();
    while (depth > 0 && dissolve(depth)) {
      depth--;
    }
    if (depth == 0) {
      shrinkRoot();
    }
    if (mayBeCutSeparator) {
      replaceSeparator(key);
    }
  }

  private void createRoot() {
    if (pages.page(ROOT) == null) {
      other.create(ROOT, 0);
    }
  }

  /** Adds an entry where the path ends, or else makes one split and returns false. */
  private boolean insertOrSplit(SortKey key) {
    if (path.leaf().hasRoomFor(key.length)) {
      path.leaf().insert(path.leafIndex(), key, 0);
      return true;
    }
    // Full nodes are split from the top down, so each finds room for its separator.
    int depth = path.leafDepth();
    while (depth > 0 && !path.node(depth - 1).hasRoomFor(Node.MAX_KEY_WORDS)) {
      depth--;
    }
    if (depth == 0) {
      growRoot();
    } else {
      split(depth, key);
    }
    return false;
  }

  /** Moves the root's entries to a new child, which can then be split as any other node is. */
  private void growRoot() {
    Node root = path.node(0);
    other.copy(freePage(), root);
    root.create(ROOT, other.level() + 1).insert(0, moved.clear().addWord(0).at(0), other.number());
  }

  private void split(int depth, SortKey coming) {
    Node left = path.node(depth);
    int first = firstToMove(depth);
    other.create(freePage(), left.level()).appendFrom(left, first, moved);
    left.remove(first, left.count());
    // If nothing has moved, the coming entry is about to be the new leaf's first.
    boolean isEmpty = other.count() == 0;
    if (isEmpty) {
      // The run goes on there. If it counted here too, each lesser key would get a leaf to itself.
      left.endRun();
    }
    SortKey separator = isEmpty ? coming : other.read(0, moved);
    path.node(depth - 1).insert(path.index(depth - 1) + 1, separator, other.number());
  }

  /** Where keys rise, nothing more will come to the left, so the node is left full up to there. */
  private int firstToMove(int depth) {
    Node node = path.node(depth);
    int count = node.count();
    int coming = path.index(depth) + (node.isLeaf() ? 0 : 1);
    if (node.runBefore(coming) >= RISING_RUN) {
      return Math.max(1, Math.min(coming, node.isLeaf() ? count : count - 1));
    }
    // Commits that run at once add rising keys a little out of order, so some room is left there.
    int mostly = count * 7 / 8;
    return coming >= mostly && path.isRightmost(depth) ? mostly : count / 2;
  }

  /**
   * Frees a node that is empty, or merges one that is nearly so with a neighbour. It returns
   * whether the parent has lost a child.
   */
  private boolean dissolve(int depth) {
    Node node = path.node(depth);
    Node parent = path.node(depth - 1);
    int index = path.index(depth - 1);
    if (node.count() == 0) {
      freeChild(parent, index);
      return true;
    }
    return node.used() < UNDERFULL
        && ((index > 0 && merge(parent, index, other.open(parent.child(index - 1)), node))
            || (index + 1 < parent.count()
                && merge(parent, index + 1, node, other.open(parent.child(index + 1)))));
  }

  private boolean merge(Node parent, int rightIndex, Node left, Node right) {
    if (left.used() + right.used() > MOST_MERGED) {
      return false;
    }
    if (!left.isLeaf()) {
      // An inner node's first entry is no separator, so the parent's takes its place.
      left.insert(left.count(), parent.read(rightIndex, moved), right.child(0));
    }
    left.appendFrom(right, left.isLeaf() ? 0 : 1, moved);
    freeChild(parent, rightIndex);
    return true;
  }

  private void shrinkRoot() {
    Node root = path.node(0);
    while (!root.isLeaf() && root.count() == 1) {
      root.copy(ROOT, other.open(root.child(0)));
      free(other.number());
    }
    if (root.count() == 0) {
      pages.removePage(ROOT);
    }
  }

  /** Puts the next entry in the place of a separator that names a row that is about to go. */
  private void replaceSeparator(SortKey gone) {
    int leafDepth = path.seek(gone) ? path.leafDepth() : 0;
    for (int depth = 0; depth < leafDepth; depth++) {
      Node node = path.node(depth);
      int index = path.index(depth);
      if (index > 0 && node.isCut(index) && node.rowId(index) == gone.rowId) {
        // The search has ended at the start of this child. No key takes more space than a cut one.
        int child = node.child(index);
        node.remove(index, index + 1);
        node.insert(index, path.leaf().read(0, moved), child);
      }
    }
  }

  private void freeChild(Node parent, int index) {
    free(parent.child(index));
    parent.remove(index, index + 1);
  }

  private void free(int number) {
    pages.removePage(number);
    firstFree = Math.min(firstFree, number);
  }

  private int freePage() {
    firstFree = pages.firstMissing(firstFree);
    return firstFree;
  }
}

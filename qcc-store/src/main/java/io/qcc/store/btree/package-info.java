/**
 * A B+tree of row ids that lies in pages, and the sort that builds one in bulk. It knows nothing of
 * tables. Start from {@link io.qcc.store.btree.BTree}.
 *
 * <p>An <i>entry</i> is a {@link io.qcc.store.btree.SortKey}: some values as a string of words that
 * sorts as the values do, and then a row id. So one kind of node serves all types and any number of
 * columns, and no two entries are equal. These invariants hold:
 *
 * <ul>
 *   <li>Each node is one page, and the root is page 0. An empty tree has no page, and no node is
 *       empty. The pages are the tree's whole state, so to share them is to copy the tree.
 *   <li>In an inner node, each entry but the first is a <i>separator</i>: it is above all that is
 *       to its left, and not above anything in its own child.
 *   <li>A node keeps only the start of a very long key, which is then <i>cut</i>. The rest is read
 *       from the row, so a row's values must stay as they are while it is in the tree. A separator
 *       that is cut is always an entry of a leaf too, so nothing depends on a row that has gone.
 *   <li>Nothing here is thread-safe. The caller keeps a tree's writer apart from all its other
 *       users, and holds a guard.
 * </ul>
 *
 * <p>For example, this adds row 7 with the values ("ann", 30), and finds all rows of "ann":
 *
 * <pre>{@code
 * tree.add(new SortKey().addObject("ann").addCell(30).at(7));
 * SortKey from = new SortKey().addObject("ann").at(SortKey.BEFORE);
 * SortKey to = new SortKey().addObject("ann").at(SortKey.AFTER);
 * int found = new TreeScan(pages, rows, from, to, false).read(rowIds, null, 0);
 * }</pre>
 */
@NullMarked
package io.qcc.store.btree;

import org.jspecify.annotations.NullMarked;

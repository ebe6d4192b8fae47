package io.qcc.store.btree;

/** Gives a tree the whole key of a row, where a node has kept only its start. */
public interface KeySource {
  /** Sets {@code key} to the row's entry, and returns it. */
  SortKey keyOf(int rowId, SortKey key);
}

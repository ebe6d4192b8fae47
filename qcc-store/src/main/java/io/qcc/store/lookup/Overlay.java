package io.qcc.store.lookup;

import java.util.NavigableSet;
import org.jspecify.annotations.Nullable;

/** The rows in which a query's view of a table differs from what is stored. */
interface Overlay {
  /** Throws if the stored rows may no longer be read. It is called at the start of each guard. */
  default void requireValid() {}

  /**
   * Takes in the changes so far, and returns whether there are any. It is called after stored rows
   * have been read, and must then know of each change that they may have shown.
   */
  boolean refresh();

  /** Whether the query must not see a stored row. */
  boolean hides(int rowId);

  /**
   * Returns the rows that it must see instead, sorted by {@link RowOrder}. They do not change while
   * a search is between two of its batches.
   */
  NavigableSet<@Nullable Object[]> rowsIn(int[] order);
}

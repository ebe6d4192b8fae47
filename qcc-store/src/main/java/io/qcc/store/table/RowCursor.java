package io.qcc.store.table;

/**
 * The rows of a {@link KeyRange}, sorted by an order's columns, with NULL last and ties by row id;
 * or in just the reverse of that. Confined to one thread.
 *
 * <p>It holds nothing between calls, so it needs no closing, and may go on in a later guard for as
 * long as its table keeps its pages. For a version that is while it is pinned, and for a live table
 * until a fork takes its place.
 *
 * <p>Beside commits, it gives exactly once, and in order, each row that is in the range with the
 * order's columns unchanged throughout. A row that changes meanwhile may be left out, or be given
 * more than once, and may have changed or gone by the time that it is read.
 */
public interface RowCursor {
  /**
   * Puts the next row ids at the start of an array, and returns their number. That is less than the
   * array's length only at the end. Call it inside a guard.
   */
  int next(int[] rowIds);
}

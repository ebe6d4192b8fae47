package io.qcc.store.aggregate;

import io.qcc.store.expr.Expr;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;

/** The state of one {@link Measure} for each group of a table. One thread at a time uses it. */
public interface Accumulator {
  /** Stands for the position of rows that come in no order, as those of a DISTINCT do. */
  long NO_POSITION = -1;

  /** Makes room for so many groups in all. The new ones have no rows. */
  void grow(int capacity);

  /**
   * Adds rows to their groups.
   *
   * @param args a vector for each of the measure's inputs
   * @param position that of the first row. Positions rise along the input, whichever thread reads
   *     it
   */
  void add(int[] groups, Vector[] args, int count, long position);

  /** Adds some groups of another accumulator of the same measure to some of its own. */
  void merge(Accumulator other, int[] theirs, int[] own, int count);

  /**
   * Makes each group take its rows away from any that it is merged into. Only sums and counts can.
   */
  default void negate() {
    throw new AssertionError("Only sums and counts can be subtracted");
  }

  /** Returns the results of an aggregate that has its measure, for some groups. */
  Vector finish(Expr.Aggregate aggregate, int[] groups, Reservation memory);
}

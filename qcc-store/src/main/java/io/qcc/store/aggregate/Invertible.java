package io.qcc.store.aggregate;

import io.qcc.store.expr.Expr;
import io.qcc.store.schema.Type;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;

/** An accumulator of a DOUBLE whose state is exact, so that a row can be taken out again. */
public interface Invertible extends Accumulator {
  /**
   * Adds a row to a group, unless an input is NULL.
   *
   * @param sign 1, or -1 to take out a row that was added
   */
  void update(int group, Vector[] args, int row, int sign);

  /** Takes all rows out of a group. */
  void clear(int group);

  /** Returns the cell of a group's result, for an aggregate that has its measure. */
  long cellOf(Expr.Aggregate.Function function, int group);

  @Override
  default Vector finish(Expr.Aggregate aggregate, int[] groups, Reservation memory) {
    return Results.ofCells(
        Type.DOUBLE, groups, memory, group -> cellOf(aggregate.function(), group));
  }
}

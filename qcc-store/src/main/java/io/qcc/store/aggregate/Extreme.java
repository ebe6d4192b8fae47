package io.qcc.store.aggregate;

import io.qcc.store.expr.Expr;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;
import java.util.Arrays;

/** MIN or MAX of cells. */
final class Extreme implements Accumulator {
  private final long sign;
  private final Reservation memory;

  /** For a least cell this is its negation, so that NULL is below all in both cases. */
  private long[] cells = {};

  Extreme(boolean greatest, Reservation memory) {
    this.sign = greatest ? 1 : -1;
    this.memory = memory;
  }

  @Override
  public void grow(int capacity) {
    int before = cells.length;
    cells = memory.resize(cells, capacity);
    Arrays.fill(cells, before, capacity, Cells.NULL);
  }

  @Override
  public void add(int[] groups, Vector[] args, int count, long position) {
    long[] values = args[0].cells;
    long[] own = cells;
    if (own.length == 1) {
      long best = own[0];
      for (int i = 0; i < count; i++) {
        best = Math.max(best, sign * values[i]);
      }
      own[0] = best;
    } else {
      for (int i = 0; i < count; i++) {
        own[groups[i]] = Math.max(own[groups[i]], sign * values[i]);
      }
    }
  }

  @Override
  public void merge(Accumulator other, int[] theirs, int[] own, int count) {
    Extreme added = (Extreme) other;
    for (int i = 0; i < count; i++) {
      cells[own[i]] = Math.max(cells[own[i]], added.cells[theirs[i]]);
    }
  }

  @Override
  public Vector finish(Expr.Aggregate aggregate, int[] groups, Reservation memory) {
    return Results.ofCells(aggregate.type(), groups, memory, this::cellOf);
  }

  long cellOf(int group) {
    return sign * cells[group];
  }
}

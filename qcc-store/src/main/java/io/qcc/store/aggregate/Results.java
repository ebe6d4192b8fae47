package io.qcc.store.aggregate;

import io.qcc.store.schema.Type;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;
import java.util.function.IntToLongFunction;

/** Builds the vector that an accumulator finishes with. */
final class Results {
  private static final int GROUPS_PER_CHECK = 256;

  private Results() {}

  /** Returns a vector with a cell for each of some groups. The function takes a group. */
  static Vector ofCells(Type type, int[] groups, Reservation memory, IntToLongFunction cell) {
    Vector results = new Vector(type);
    results.cells = memory.longs(groups.length);
    for (int i = 0; i < groups.length; i++) {
      if ((i + 1) % GROUPS_PER_CHECK == 0) {
        memory.budget.check();
      }
      results.cells[i] = cell.applyAsLong(groups[i]);
    }
    return results;
  }
}

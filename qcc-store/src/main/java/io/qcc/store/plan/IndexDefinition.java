package io.qcc.store.plan;

import java.util.List;

/** An index on some columns of a table, by their numbers. One that is not inverted is ordered. */
public record IndexDefinition(String name, int tableId, List<Integer> columns, boolean inverted) {
  /** Returns the order of the table that serves it, whichever its kind. */
  public int[] order() {
    return columns.stream().mapToInt(Integer::intValue).toArray();
  }
}

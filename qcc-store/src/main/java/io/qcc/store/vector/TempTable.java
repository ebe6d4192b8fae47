package io.qcc.store.vector;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.schema.Type;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Rows that a query keeps for itself, as a vector for each column. */
public final class TempTable {
  public final Vector[] columns;
  public final int size;

  /** What it has charged, which its last reader may release. */
  public final Reservation memory;

  public TempTable(Vector[] columns, int size, Reservation memory) {
    this.columns = columns;
    this.size = size;
    this.memory = memory;
  }

  /** Returns a table of rows of values. */
  public static TempTable of(List<Type> types, List<@Nullable Object[]> rows, QueryBudget budget) {
    Reservation memory = new Reservation(budget);
    Vector[] columns = new Vector[types.size()];
    Arrays.setAll(
        columns, i -> Vector.of(types.get(i), rows.size(), row -> rows.get(row)[i], memory));
    return new TempTable(columns, rows.size(), memory);
  }

  public @Nullable Object[] row(int number) {
    @Nullable Object[] row = new Object[columns.length];
    for (int i = 0; i < row.length; i++) {
      row[i] = columns[i].value(number);
    }
    return row;
  }

  /** Returns the vectors from one index up to, but without, another. */
  public Vector[] columns(int from, int to) {
    return Arrays.copyOfRange(columns, from, to);
  }
}

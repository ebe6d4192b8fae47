package io.qcc.store.vector;

import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.TableState;
import java.util.List;

/** A table that rows are appended to. */
public final class TempTableBuilder {
  /** Its rows so far. */
  public final Vector[] columns;

  public final Reservation memory;
  private final VectorBuilder[] builders;
  private int size;

  public TempTableBuilder(List<Type> types, int capacity, Reservation memory) {
    this.memory = memory;
    this.builders = new VectorBuilder[types.size()];
    this.columns = new Vector[builders.length];
    for (int i = 0; i < builders.length; i++) {
      builders[i] = new VectorBuilder(types.get(i), capacity, memory);
      columns[i] = builders[i].vector;
    }
  }

  public int size() {
    return size;
  }

  public void append(Vector[] from, int start, int count) {
    if (size + count > TableState.MAX_ROWS) {
      throw Refusal.LIMIT_EXCEEDED.of("A step of the query would keep over 500 million rows");
    }
    for (int i = 0; i < builders.length; i++) {
      builders[i].append(from[i], start, count);
    }
    size += count;
  }

  public void appendRow(Vector[] from, int row) {
    for (int i = 0; i < builders.length; i++) {
      builders[i].appendRow(from[i], row);
    }
    size++;
  }

  public void appendRows(Vector[] from, int[] rows, int count) {
    for (int i = 0; i < builders.length; i++) {
      builders[i].appendRows(from[i], rows, count);
    }
    size += count;
  }

  /** Forgets all rows, and keeps its arrays. */
  void clear() {
    for (VectorBuilder builder : builders) {
      builder.clear();
    }
    size = 0;
  }

  /** Returns the table, in which a row of NULLs lies just past the last, for outer joins. */
  public TempTable build() {
    for (VectorBuilder builder : builders) {
      builder.add(null);
    }
    return new TempTable(columns, size, memory);
  }
}

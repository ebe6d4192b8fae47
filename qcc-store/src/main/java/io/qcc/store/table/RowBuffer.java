package io.qcc.store.table;

import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One row as a table stores it: for each column, either a cell or an object. */
public final class RowBuffer {
  public final long[] cells;
  public final @Nullable Object[] objects;
  private final Layout layout;

  /** Makes a row of NULLs. */
  public RowBuffer(Layout layout) {
    this.layout = layout;
    this.cells = new long[layout.types.length];
    this.objects = new Object[cells.length];
    Arrays.fill(cells, Cells.NULL);
  }

  public RowBuffer copy() {
    RowBuffer copy = new RowBuffer(layout);
    System.arraycopy(cells, 0, copy.cells, 0, cells.length);
    System.arraycopy(objects, 0, copy.objects, 0, objects.length);
    return copy;
  }

  public void set(int column, @Nullable Object value) {
    Type type = layout.types[column];
    if (Cells.isObject(type)) {
      objects[column] = Cells.toObject(type, value);
    } else {
      cells[column] = Cells.toCell(type, value);
    }
  }

  /** Puts some columns into a row of values. */
  public void copyTo(@Nullable Object[] row, int[] columns) {
    for (int column : columns) {
      row[column] = get(column);
    }
  }

  public @Nullable Object get(int column) {
    Type type = layout.types[column];
    return Cells.isObject(type) ? objects[column] : Cells.toValue(type, cells[column]);
  }
}

package io.qcc.store;

import io.qcc.store.core.TableHandle;
import io.qcc.store.value.Cells;
import java.util.Arrays;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** A row of a snapshot, copied out so that it outlives it. */
final class StoredRow extends RowView {
  private final TableHandle table;
  private final @Nullable Object[] values;

  StoredRow(TableHandle table, int width, IntFunction<@Nullable Object> reader) {
    this.table = table;
    this.values = new Object[width];
    Arrays.setAll(values, reader);
  }

  @Override
  long cell(Column column) {
    return Cells.toCell(column.type, object(column));
  }

  @Override
  @Nullable Object object(Column column) {
    if (column.table != table) {
      throw column.notIn(table);
    }
    return column.number < values.length ? values[column.number] : null;
  }

  @Override
  public String toString() {
    return Arrays.toString(values);
  }
}

package io.qcc.store;

import io.qcc.store.table.Layout;
import io.qcc.store.value.Cells;
import java.util.Arrays;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** A row of a snapshot, copied out so that it outlives it. */
final class StoredRow extends RowView {
  private final Layout layout;
  private final @Nullable Object[] values;

  StoredRow(Layout layout, IntFunction<@Nullable Object> reader) {
    this.layout = layout;
    this.values = new Object[layout.types.length];
    Arrays.setAll(values, reader);
  }

  @Override
  long cell(Column column) {
    return Cells.toCell(column.type, object(column));
  }

  @Override
  @Nullable Object object(Column column) {
    return column.isNewerThan(layout) ? null : values[column.numberIn(layout)];
  }

  @Override
  public String toString() {
    return Arrays.toString(values);
  }
}

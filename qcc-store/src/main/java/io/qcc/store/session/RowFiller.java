package io.qcc.store.session;

import io.qcc.store.core.TableDescriptor;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.Layout;
import io.qcc.store.table.RowBuffer;
import io.qcc.store.value.Values;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns the values that one statement gives for some columns into rows. Confined to one thread. */
final class RowFiller {
  /** Holds the last row that was filled. */
  final RowBuffer row;

  private final Layout layout;
  private final List<Integer> into;
  private final boolean omitsIdentity;

  /** Makes one for an UPDATE, which leaves the other columns alone. */
  RowFiller(Layout layout, List<Integer> into) {
    this.layout = layout;
    this.into = into;
    this.row = new RowBuffer(layout);
    this.omitsIdentity = layout.generatesKeys && !into.contains(layout.keyColumns[0]);
  }

  /** Returns one for new rows, whose other columns hold their defaults at the statement's time. */
  static RowFiller ofNewRows(TableDescriptor table, List<Integer> into, ParameterValues values) {
    RowFiller filler = new RowFiller(table.layout(), into);
    for (int column : table.layout().defaultColumns) {
      if (!into.contains(column)) {
        table.rules().putDefault(column, filler.row.cells, filler.row.objects, 0, values::time);
      }
    }
    return filler;
  }

  /**
   * Fills the row from the values from index {@code first} on. Each is converted to its column's
   * type as CAST would, so it may be rounded.
   *
   * @return whether the key is left to be generated, if the row is new
   */
  boolean fill(@Nullable Object[] values, int first) {
    boolean generates = omitsIdentity;
    for (int i = 0; i < into.size(); i++) {
      int column = into.get(i);
      Object value = values[first + i];
      if (value instanceof WritePlan.Generated) {
        generates = true;
        row.set(column, null);
      } else {
        set(column, value);
      }
    }
    return generates;
  }

  /** Returns the row for the caller to keep. The last one needs no copy. */
  RowBuffer take(boolean isLast) {
    return isLast ? row : row.copy();
  }

  /** Whether the row was last filled from these values with no rounding, and with no NULL. */
  boolean holdsExactly(@Nullable Object[] values, int first) {
    for (int i = 0; i < into.size(); i++) {
      Object value = values[first + i];
      if (value == null || Values.compare(value, row.get(into.get(i))) != 0) {
        return false;
      }
    }
    return true;
  }

  private void set(int column, @Nullable Object value) {
    try {
      row.set(column, value == null ? null : Values.cast(value, layout.types[column]));
    } catch (InvalidRequestException e) {
      throw Refusal.inColumn(e, layout.name(), layout.schema.columns().get(column).name());
    }
  }
}

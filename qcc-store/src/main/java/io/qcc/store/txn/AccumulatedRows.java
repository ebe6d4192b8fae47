package io.qcc.store.txn;

import io.qcc.store.core.TableHandle;
import io.qcc.store.table.Layout;
import io.qcc.store.table.RowBuffer;
import io.qcc.store.table.RowKey;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one table that a body has declared only to accumulate, as an UPDATE that only adds
 * sees them. Their numbers cannot be read, so each is shown as 0. The new values that the statement
 * computes are then the amounts to add. Confined to the body's thread.
 */
public final class AccumulatedRows {
  private final RowAccess access;
  private final TableHandle table;
  private final Layout layout;

  AccumulatedRows(RowAccess access, TableHandle table, Layout layout) {
    this.access = access;
    this.table = table;
    this.layout = layout;
  }

  /** Whether a key, or a prefix, is the key of such a row. It throws for an undeclared row. */
  public boolean has(RowKey key) {
    return key.length() > 0
        && key.length() == layout.keyColumns.length
        && access.isShared(slotOf(key));
  }

  /** Whether a row that has been found, by {@link TableAccess}'s id, is such a row. */
  public boolean hasId(long id) {
    return id < 0 && access.isShared((int) ~id);
  }

  /**
   * Returns a row's key, zeros and id; or null if it does not exist. Ahead of the turn it is taken
   * to exist, and if it then does not, the body runs again.
   */
  public @Nullable Object @Nullable [] zeroed(RowKey key) {
    int slot = slotOf(key);
    if (!access.isTentative() && !access.exists(slot)) {
      return null;
    }
    RowBuffer values = new RowBuffer(layout);
    layout.putKey(layout.codeOf(key), layout.restOf(key), values.cells, values.objects, 0);
    for (int column : layout.otherColumns) {
      if (Addend.isExact(layout.types[column])) {
        values.set(column, Values.cast(0L, layout.types[column]));
      }
    }
    @Nullable Object[] row = new Object[layout.types.length + 1];
    values.copyTo(row, layout.allColumns);
    row[layout.types.length] = (long) ~slot;
    return row;
  }

  /** Has the commit add the amounts that some columns of a buffer hold. */
  public void add(long id, int[] columns, RowBuffer amounts) {
    for (int column : columns) {
      Number amount = (Number) Objects.requireNonNull(amounts.get(column));
      access.accumulate(Addend.of(layout, (int) ~id, column, Cells.exact(amount)).keepingNull());
    }
  }

  private int slotOf(RowKey key) {
    return access.anySlotOf(table, layout.codeOf(key), layout.restOf(key));
  }
}

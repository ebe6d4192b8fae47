package io.qcc.store;

import static java.util.Objects.requireNonNull;

import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.failure.NumericOverflowException;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.Layout;
import io.qcc.store.txn.RowAccess;
import io.qcc.store.value.Cells;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * One row as a transaction sees it, for use inside that transaction's body only. A setter throws
 * {@link IllegalStateException} if the row was declared as read only, and {@link
 * IllegalArgumentException} for a key's column, or a value that the type cannot hold. A number is
 * rounded in a DOUBLE column, and must fit any other exactly. A timestamp or an instant is cut to
 * the microsecond, and an array of bytes is copied.
 */
public final class Row extends RowView {
  private final RowAccess rows;
  private final Layout layout;
  private final int slot;

  Row(RowAccess rows, int slot) {
    this.rows = rows;
    this.layout = rows.layoutOf(slot);
    this.slot = slot;
  }

  /**
   * Sets a value.
   *
   * @param column a column of this row's table
   * @param value of the class that its {@link Type} names, any number for a number, or null
   * @return this row
   */
  public Row set(Column column, @Nullable Object value) {
    Object held;
    long cell;
    try {
      held = column.holdsObjects ? Cells.toObject(column.type, value) : null;
      cell = column.holdsObjects ? Cells.NULL : Cells.toCell(column.type, value);
    } catch (InvalidRequestException e) {
      throw Refusal.inColumn(e, column.table.name, column.name());
    }
    if (column.holdsObjects) {
      rows.setObject(slot, settable(column), held);
    } else {
      rows.setCell(slot, settable(column), cell);
    }
    return this;
  }

  /**
   * Sets a number.
   *
   * @param column a column of this row's table
   * @param value the number
   * @return this row
   */
  public Row setLong(Column column, long value) {
    if (!column.isInteger || value == Cells.NULL) {
      return set(column, value);
    }
    rows.setCell(slot, settable(column), value);
    return this;
  }

  /**
   * Adds to an integer, a decimal or a numeric. NULL counts as 0.
   *
   * @param column a column of this row's table
   * @param amount what to add
   * @return this row
   * @throws ArithmeticException if the sum overflows an integer
   */
  public Row add(Column column, long amount) {
    if (!column.isInteger) {
      return add(column, BigDecimal.valueOf(amount));
    }
    long old = cell(column);
    try {
      return setLong(column, Math.addExact(old == Cells.NULL ? 0 : old, amount));
    } catch (ArithmeticException e) {
      throw new NumericOverflowException("The sum overflows the integer in column " + column);
    }
  }

  /**
   * Adds to an integer, a decimal or a numeric. NULL counts as 0.
   *
   * @param column a column of this row's table
   * @param amount what to add
   * @return this row
   */
  public Row add(Column column, BigDecimal amount) {
    // Converted first, which refuses an exponent so large that the sum would fill the heap.
    BigDecimal addend = (BigDecimal) Cells.toObject(Type.NUMERIC, requireNonNull(amount, "amount"));
    return switch (column.type.kind()) {
      case INTEGER, DECIMAL, NUMERIC -> {
        Number old = (Number) get(column);
        yield set(column, old == null ? addend : Cells.exact(old).add(addend));
      }
      case DOUBLE, BOOLEAN, STRING, DATE, TIMESTAMP, TIMESTAMPTZ, UUID, BYTES ->
          throw Refusal.TYPE_MISMATCH.of(
              layout.name(),
              "Column " + column + " is " + column.type + ", which has no exact sum: use set");
    };
  }

  /** Deletes the row. */
  public void delete() {
    rows.delete(slot);
  }

  @Override
  long cell(Column column) {
    return rows.cell(slot, column.numberIn(layout));
  }

  @Override
  @Nullable Object object(Column column) {
    return rows.object(slot, column.numberIn(layout));
  }

  private int settable(Column column) {
    if (column.isKey) {
      cell(column); // A column of another table, or a row that is gone, is the graver mistake.
      throw Refusal.INVALID_ARGUMENT.of(
          layout.name(), "Column " + column + " is the key's: delete and insert");
    }
    return column.numberIn(layout);
  }
}

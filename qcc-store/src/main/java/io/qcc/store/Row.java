package io.qcc.store;

import static java.util.Objects.requireNonNull;

import io.qcc.store.core.TableHandle;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * One row as a transaction sees it, for use inside that transaction's body only. A setter throws
 * {@link IllegalStateException} if the row was declared as read only, and {@link
 * IllegalArgumentException} for a key's column, or a value that the type cannot hold. A number is
 * rounded in a DOUBLE column, and must fit any other exactly. A timestamp is cut to the
 * microsecond.
 */
public final class Row extends RowView {
  private final Workspace txn;
  private final TableHandle table;
  private final int slot;

  Row(Workspace txn, TableHandle table, int slot) {
    this.txn = txn;
    this.table = table;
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
    if (column.holdsObjects) {
      Object held = Cells.toObject(column.type, value);
      writable(column).setObject(slot, column.number, held);
    } else {
      long cell = Cells.toCell(column.type, value);
      writable(column).setCell(slot, column.number, cell);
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
    writable(column).setCell(slot, column.number, value);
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
    return setLong(column, Math.addExact(old == Cells.NULL ? 0 : old, amount));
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
      default ->
          throw new IllegalArgumentException(
              "Column " + column + " is " + column.type + ", which has no exact sum: use set");
    };
  }

  /** Deletes the row. */
  public void delete() {
    txn.writable(slot).delete(slot);
  }

  @Override
  long cell(Column column) {
    return readable(column).cell(slot, column.number);
  }

  @Override
  @Nullable Object object(Column column) {
    return readable(column).object(slot, column.number);
  }

  private Copies readable(Column column) {
    if (column.table != table) {
      throw column.notIn(table);
    }
    return txn.readable(slot);
  }

  private Copies writable(Column column) {
    readable(column);
    if (column.isKey) {
      throw new IllegalArgumentException("Column " + column + " is the key's: delete and insert");
    }
    return txn.writable(slot);
  }
}

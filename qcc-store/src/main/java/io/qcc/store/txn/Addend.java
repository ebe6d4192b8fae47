package io.qcc.store.txn;

import io.qcc.store.failure.NumericOverflowException;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.Layout;
import io.qcc.store.value.Cells;
import java.math.BigDecimal;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An amount to add to one exact number of a row.
 *
 * @param units the amount for a column of cells, in units of that column's last digit
 * @param numeric the amount for a NUMERIC column, and null for any other
 * @param keepsNull whether NULL stays NULL, as in SQL. Otherwise it counts as 0
 */
public record Addend(
    int slot, int column, long units, @Nullable BigDecimal numeric, boolean keepsNull) {

  private Addend(int slot, int column, long units, @Nullable BigDecimal numeric) {
    this(slot, column, units, numeric, false);
  }

  public static Addend of(Layout table, int slot, int column, long amount) {
    return table.types[column].kind() == Type.Kind.INTEGER
        ? new Addend(slot, column, amount, null)
        : of(table, slot, column, BigDecimal.valueOf(amount));
  }

  /** Throws unless the column holds exact numbers, and has room for all the amount's digits. */
  public static Addend of(Layout table, int slot, int column, BigDecimal amount) {
    Type type = table.types[column];
    if (!isExact(type)) {
      throw Refusal.TYPE_MISMATCH.of(
          table.name(),
          "Column " + nameOf(table, column) + " is " + type + ", which has no exact sum");
    }
    // This comes first, since it refuses an exponent so large that the sum would fill the heap.
    BigDecimal normal = (BigDecimal) Objects.requireNonNull(Cells.toObject(Type.NUMERIC, amount));
    if (Cells.isObject(type)) {
      return new Addend(slot, column, 0, normal);
    } else if (normal.scale() > type.scale()) {
      throw Refusal.NUMBER_OUT_OF_RANGE.of(
          table.name(),
          Cells.shown(amount)
              + " does not fit the type "
              + type
              + ", in column "
              + nameOf(table, column));
    }
    try {
      return new Addend(slot, column, normal.movePointRight(type.scale()).longValueExact(), null);
    } catch (ArithmeticException e) {
      throw overflow(table, column);
    }
  }

  public static boolean isExact(Type type) {
    Type.Kind kind = type.kind();
    return kind == Type.Kind.INTEGER || kind == Type.Kind.DECIMAL || kind == Type.Kind.NUMERIC;
  }

  static String nameOf(Layout table, int column) {
    return table.name() + "." + table.schema.columns().get(column).name();
  }

  Addend keepingNull() {
    return new Addend(slot, column, units, numeric, true);
  }

  /** Adds it to the transaction's copy of the row. */
  void addTo(RowWriteSet rows) {
    if (keepsNull
        && (numeric != null
            ? rows.copies.object(slot, column) == null
            : rows.copies.cell(slot, column) == Cells.NULL)) {
      return;
    }
    try {
      if (numeric != null) {
        BigDecimal old = (BigDecimal) rows.copies.object(slot, column);
        rows.setObject(slot, column, old == null ? numeric : Cells.normal(old.add(numeric)));
        return;
      }
      long old = rows.copies.cell(slot, column);
      long sum = Math.addExact(old == Cells.NULL ? 0 : old, units);
      if (sum == Cells.NULL) {
        throw new ArithmeticException("The least long stands for NULL");
      }
      rows.setCell(slot, column, sum);
    } catch (ArithmeticException e) {
      throw overflow(rows.copies.tableOf(slot).layout, column);
    }
  }

  private static NumericOverflowException overflow(Layout table, int column) {
    return new NumericOverflowException(
        "The sum overflows the type "
            + table.types[column]
            + ", in column "
            + nameOf(table, column));
  }
}

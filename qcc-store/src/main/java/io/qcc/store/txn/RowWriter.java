package io.qcc.store.txn;

import io.qcc.store.core.TableHandle;
import io.qcc.store.table.Layout;
import io.qcc.store.table.RowKey;
import io.qcc.store.value.Cells;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Puts rows that were worked out before the turn into a transaction's write set. Each is given as
 * its values, as it is stored and as it is to be, with null for no row. Confined to one thread.
 */
public final class RowWriter {
  private final RowAccess access;
  private final RowWriteSet rows;
  private final TableHandle table;
  private final int number;
  private final Layout layout;

  /** The table must have been declared, and so must each row that is then written. */
  public RowWriter(RowAccess access, TableHandle table) {
    this.access = access;
    this.rows = access.writeSet();
    this.table = table;
    this.number = access.transaction().declaration().numberOf(table);
    this.layout = rows.copies.table(number).layout;
  }

  /** Writes the row of a key. */
  public void write(
      RowKey key, @Nullable Object @Nullable [] stored, @Nullable Object @Nullable [] wanted) {
    write(access.slotOf(table, layout.codeOf(key), layout.restOf(key)), stored, wanted);
  }

  /** Writes a row of a table with no key. A stored row has its row id after its values. */
  public void writeKeyless(
      @Nullable Object @Nullable [] stored, @Nullable Object @Nullable [] wanted) {
    int slot =
        stored == null
            ? access.slotToAppend(table, 0)
            : access.reach(
                table,
                number,
                ((Long) Objects.requireNonNull(stored[layout.types.length])).intValue());
    write(slot, stored, wanted);
  }

  /** Notes that a generated key has been used, though its row was deleted again. */
  public void useUp(RowKey key) {
    int slot = access.slotOf(table, layout.codeOf(key), null);
    rows.delete(slot);
    rows.generatedKeys().adopt(slot, layout.codeOf(key));
  }

  /** Adds to a row, whatever it holds by then, the differences between two versions of it. */
  public void addDifferences(RowKey key, @Nullable Object[] before, @Nullable Object[] after) {
    int slot = access.anySlotOf(table, layout.codeOf(key), layout.restOf(key));
    for (int column : layout.otherColumns) {
      if (before[column] instanceof Number from
          && after[column] instanceof Number to
          && !from.equals(to)) {
        access.accumulate(difference(slot, column, from, to));
      }
    }
  }

  /** Two longs of one sign cannot be too far apart for a long. */
  private Addend difference(int slot, int column, Number from, Number to) {
    return from instanceof Long first && to instanceof Long second && (first ^ second) >= 0
        ? Addend.of(layout, slot, column, second - first)
        : Addend.of(layout, slot, column, Cells.exact(to).subtract(Cells.exact(from)));
  }

  private void write(
      int slot, @Nullable Object @Nullable [] stored, @Nullable Object @Nullable [] wanted) {
    access.requireWritable(slot);
    assert rows.copies.exists(slot) == (stored != null);
    if (wanted == null) {
      rows.delete(slot);
      return;
    } else if (stored == null) {
      rows.insert(slot);
    }
    for (int column : layout.otherColumns) {
      Object value = wanted[column];
      if (Objects.equals(value, stored == null ? null : stored[column])) {
        continue;
      }
      if (Cells.isObject(layout.types[column])) {
        rows.setObject(slot, column, value);
      } else {
        rows.setCell(slot, column, Cells.toCell(layout.types[column], value));
      }
    }
  }
}

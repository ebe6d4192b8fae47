package io.qcc.store.txn;

import io.qcc.store.core.TableHandle;
import io.qcc.store.page.Pager;
import io.qcc.store.table.Layout;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.RowBuffer;
import io.qcc.store.table.RowKey;
import io.qcc.store.value.Cells;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One table as the SQL inside a body sees it: what the body has declared of it, and the rows that
 * it has changed. Confined to the body's thread.
 *
 * <p>A row's <i>id</i> is its row id if it was read from the table, and the complement of its slot
 * if it was read from the transaction's copy.
 */
public final class TableAccess {
  private final RowAccess access;
  private final Declaration declared;
  private final RowWriteSet rows;
  private final RowCopies copies;
  private final TableHandle table;
  private final int number;

  /** Throws unless the body has declared something of the table. */
  public TableAccess(RowAccess access, TableHandle table) {
    this.access = access;
    this.declared = access.transaction().declaration();
    this.rows = access.writeSet();
    this.copies = rows.copies;
    this.table = table;
    this.number = declared.numberOf(table);
    if (number < 0) {
      throw Violations.undeclaredTable("any row of table ", table);
    }
  }

  /** Returns the committed rows, of which only the declared ones stand still. */
  public LiveTable stored() {
    return copies.table(number);
  }

  public Pager pager() {
    return table.database.pager;
  }

  /** Whether the rows of a key or a prefix lie in a declared prefix, or a declared table. */
  public boolean spans(RowKey prefix) {
    return declared.spans(number, prefix, false);
  }

  /** Throws unless all rows of a key or a prefix have been declared for this use. */
  public void requireDeclared(RowKey prefix, boolean write) {
    if (declared.spans(number, prefix, write)) {
      return;
    } else if (prefix.length() == 0 || prefix.length() < layout().keyColumns.length) {
      throw spans(prefix)
          ? Violations.readOnlyRow(layout(), prefix)
          : Violations.undeclaredRow(layout(), prefix);
    }
    int slot = slotOf(prefix);
    if (write) {
      access.requireWritable(slot);
    }
  }

  /** Returns the copy of a declared row as {@link #copyAt} does. */
  public @Nullable Object @Nullable [] copyOf(RowKey key) {
    return copyAt(slotOf(key));
  }

  /** Returns a copy's values and then its id, or null if the row does not exist. */
  public @Nullable Object @Nullable [] copyAt(int slot) {
    return access.exists(slot) ? valuesAt(slot) : null;
  }

  /** Does the same for a row that has been deleted too. Only its key counts then. */
  public @Nullable Object[] valuesAt(int slot) {
    Layout layout = layout();
    @Nullable Object[] row = new Object[layout.types.length + 1];
    for (int column = 0; column < layout.types.length; column++) {
      row[column] =
          Cells.isObject(layout.types[column])
              ? copies.object(slot, column)
              : Cells.toValue(layout.types[column], copies.cell(slot, column));
    }
    row[layout.types.length] = (long) ~slot;
    return row;
  }

  /** Returns the row id that a copy's row has in the table, or -1. */
  public int storedRowIdAt(int slot) {
    return copies.storedRowId(slot);
  }

  /**
   * Visits the slots of this table that have been changed, but for the transaction's first few.
   * Returns how many it has changed in all tables, which a later call can leave out.
   */
  public int forEachChangedSlot(int skipped, IntConsumer visitor) {
    for (int i = skipped; i < rows.changeCount(); i++) {
      if (copies.tableNumberOf(rows.changedSlot(i)) == number) {
        visitor.accept(rows.changedSlot(i));
      }
    }
    return rows.changeCount();
  }

  /** Returns the slot of a row that has been found, or throws if it may not be written. */
  public int slotToWrite(long id) {
    int slot = id < 0 ? (int) ~id : access.reach(table, number, (int) id);
    access.requireWritable(slot);
    return slot;
  }

  /**
   * Deletes some rows, and then inserts others. If a new row is refused, it has changed nothing.
   *
   * @param deleted slots that may be written
   */
  public void replace(int[] deleted, List<NewRow> inserted) {
    Set<Integer> freed = new HashSet<>();
    for (int slot : deleted) {
      freed.add(slot);
    }
    Set<Integer> taken = new HashSet<>();
    int[] slots = new int[inserted.size()];
    for (int i = 0; i < slots.length; i++) {
      slots[i] = slotToInsert(inserted.get(i));
      if (slots[i] >= 0
          && (!taken.add(slots[i]) || (access.exists(slots[i]) && !freed.contains(slots[i])))) {
        throw Violations.duplicateKey(layout(), keyIn(inserted.get(i).values));
      }
    }
    for (int slot : deleted) {
      access.delete(slot);
    }
    for (int i = 0; i < slots.length; i++) {
      int slot = slots[i] < 0 ? access.append(table) : access.insert(slots[i]);
      update(slot, layout().otherColumns, inserted.get(i).values);
    }
  }

  /** Sets some columns, none of them the key's, to their values in a buffer. */
  public void update(int slot, int[] columns, RowBuffer values) {
    for (int column : columns) {
      if (Cells.isObject(layout().types[column])) {
        access.setObject(slot, column, values.objects[column]);
      } else {
        access.setCell(slot, column, values.cells[column]);
      }
    }
  }

  /** Returns -1 for a row that is to be appended. */
  private int slotToInsert(NewRow row) {
    if (layout().hasKey() && !row.generatesKey) {
      int slot = slotOf(keyIn(row.values));
      access.requireWritable(slot);
      return slot;
    } else if (!declared.mayAppend(number)) {
      throw Violations.undeclaredTable("that it appends to table ", table);
    }
    return -1;
  }

  private RowKey keyIn(RowBuffer row) {
    RowKey key = layout().keyIn(layout().keyColumns, i -> row.cells[i], i -> row.objects[i]);
    if (key == null) {
      throw Violations.nullKey(layout());
    }
    return key;
  }

  private int slotOf(RowKey key) {
    return access.slotOf(table, layout().codeOf(key), layout().restOf(key));
  }

  private Layout layout() {
    return stored().layout;
  }

  /** A row to insert. If its key is to be generated, the buffer's does not count. */
  public record NewRow(RowBuffer values, boolean generatesKey) {}
}

package io.qcc.store.txn;

import io.qcc.store.core.TableHandle;
import io.qcc.store.page.Pager;
import io.qcc.store.table.Layout;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.RowBuffer;
import io.qcc.store.table.RowKey;
import io.qcc.store.value.Cells;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.agrona.collections.IntHashSet;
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

  public AccumulatedRows accumulated() {
    return new AccumulatedRows(access, table, layout());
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
    if (!access.exists(slot)) {
      return null;
    }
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

  /** Tells a watcher of this table's slots that have changed, and then of each further change. */
  public void watchChanges(IntConsumer watcher) {
    IntStream.of(rows.changedSlotsOf(number)).forEach(watcher);
    rows.watch(
        slot -> {
          if (copies.tableNumberOf(slot) == number) {
            watcher.accept(slot);
          }
        });
  }

  /** Returns the slot of a row that has been found, or throws if it may not be written. */
  public int slotToWrite(long id) {
    int slot = id < 0 ? (int) ~id : access.reach(table, number, (int) id);
    if (access.isShared(slot)) {
      throw Violations.accumulatedRow(layout(), declared.slots.keyOf(slot));
    }
    access.requireWritable(slot);
    return slot;
  }

  /**
   * Deletes some rows, and then inserts others. If a new row is refused, it has changed nothing.
   *
   * @param deleted slots that may be written
   * @param whenKeyed runs once each new row's buffer has its key. It may throw to refuse the rows
   */
  public void replace(int[] deleted, List<NewRow> inserted, Runnable whenKeyed) {
    int[] slots =
        layout().generatesKeys
            ? drawSlots(deleted, inserted, whenKeyed)
            : freeSlots(deleted, inserted, whenKeyed);
    for (int slot : deleted) {
      access.delete(slot);
    }
    for (int i = 0; i < slots.length; i++) {
      update(access.insert(slots[i]), layout().otherColumns, inserted.get(i).values);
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

  /** Does as {@link #freeSlots}, and gives back the keys that it has drawn if a row is refused. */
  private int[] drawSlots(int[] deleted, List<NewRow> inserted, Runnable whenKeyed) {
    GeneratedKeys keys = rows.generatedKeys();
    int earlierDraws = keys.drawCount();
    try {
      return freeSlots(deleted, inserted, whenKeyed);
    } catch (RuntimeException e) {
      keys.keepFirstDraws(earlierDraws);
      throw e;
    }
  }

  /** Returns a slot for each new row, or throws if one is not free once some rows are deleted. */
  private int[] freeSlots(int[] deleted, List<NewRow> inserted, Runnable whenKeyed) {
    IntHashSet freed = new IntHashSet();
    for (int slot : deleted) {
      freed.add(slot);
    }
    IntHashSet taken = new IntHashSet();
    int[] slots = new int[inserted.size()];
    long greatestKey = 0;
    for (int i = 0; i < slots.length; i++) {
      NewRow row = inserted.get(i);
      boolean bringsKey = layout().hasKey() && !row.generatesKey;
      int slot = bringsKey ? slotOf(keyIn(row.values)) : access.slotToAppend(table, greatestKey);
      access.requireWritable(slot);
      if (!taken.add(slot) || (access.exists(slot) && !freed.contains(slot))) {
        throw Violations.duplicateKey(layout(), keyIn(row.values));
      } else if (layout().generatesKeys) {
        long key = copies.cell(slot, layout().keyColumns[0]);
        row.values.cells[layout().keyColumns[0]] = key;
        greatestKey = Math.max(greatestKey, key);
      }
      slots[i] = slot;
    }
    whenKeyed.run();
    return slots;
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

  /** A row to insert. If its key is to be generated, that is put into the buffer. */
  public record NewRow(RowBuffer values, boolean generatesKey) {}
}

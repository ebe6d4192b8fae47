package io.qcc.store.txn;

import io.qcc.api.Keys;
import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.Pager;
import io.qcc.store.page.Reading;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.RowKey;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A transaction's private copies of rows, by slot. The first slots are those of its {@link
 * Declaration}; appended rows, and rows of whole tables, come after. {@link RowWriteSet} knows
 * which have changed. The arrays are reused by the thread's next transaction. Confined to one
 * thread.
 */
final class RowCopies {
  /** The row id of a copy whose row is not stored. */
  static final int NOT_STORED = -1;

  /** Nothing is evicted inside a guard, so this bounds the pages that one guard brings in. */
  private static final int CELLS_PER_GUARD = 512;

  /** The committed states of the declared tables, by table number. */
  private LiveTable[] tables = new LiveTable[4];

  private int tableCount;
  private boolean hasObjects;

  // These are by slot.
  private int[] tableNumbers = {};
  private int[] storedRowIds = {};
  private boolean[] exists = {};
  private int size;

  // A copy's values start at its slot times the width, which is that of the widest table.
  private long[] cells = {};
  private @Nullable Object[] objects = {};
  private int width;

  // The last run of slots whose rows were found in their table's dense prefix.
  private int denseStart;
  private int denseEnd;

  private final Loader loader = new Loader();

  /** Copies a range of slots. It is reused, where a lambda would be made for each transaction. */
  private final class Loader implements Reading {
    private Declaration declared = new Declaration();
    private int from;
    private int to;

    Loader of(Declaration next, int start, int end) {
      if (declared != next) {
        declared = next;
      }
      from = start;
      to = end;
      return this;
    }

    @Override
    public void run() {
      load(declared, from, to);
    }
  }

  /** Drops all copies, and copies the declared rows. */
  void load(Declaration declared, Pager pager) {
    // An entry of the log commits its position even if a table turns out to have been dropped.
    tableCount = 0;
    int count = declared.tableCount();
    if (tables.length < count) {
      tables = new LiveTable[count];
    }
    width = 0;
    hasObjects = false;
    for (int number = 0; number < count; number++) {
      LiveTable table = declared.table(number).state();
      // Storing the same reference again in a reused array would pay the collector's barrier.
      if (tables[number] != table) {
        tables[number] = table;
      }
      width = Math.max(width, table.columns.length);
      hasObjects |= table.layout.hasObjects;
    }
    tableCount = count;
    size = declared.size();
    denseEnd = 0;
    ensureCapacity();
    declared.slots.copyTableNumbersTo(tableNumbers);
    int step = slotsPerGuard(pager);
    for (int from = 0; from < size; from += step) {
      pager.evictIfOverBudget();
      pager.read(loader.of(declared, from, Math.min(size, from + step)));
    }
  }

  /** A page of objects may be of any size, so far fewer of those are read in one guard. */
  int slotsPerGuard(Pager pager) {
    return !pager.evicts()
        ? Keys.MAX_SIZE
        : Math.max(1, (hasObjects ? CELLS_PER_GUARD / 32 : CELLS_PER_GUARD) / Math.max(1, width));
  }

  /** Whether the copies that a body can read still equal the stored rows. Call inside a guard. */
  boolean matchStored(Declaration declared) {
    for (int slot = 0; slot < declared.size(); slot++) {
      LiveTable table = tableOf(slot);
      if (table != declared.table(tableNumbers[slot]).state()
          || (declared.slots.isRow(slot)
              && !declared.isAccumulate(slot)
              && !matches(
                  slot,
                  table.rowIdOf(declared.slots.codes()[slot], declared.slots.restOf(slot))))) {
        return false;
      }
    }
    return true;
  }

  /** Returns a new slot, whose row does not exist. */
  int addSlot(int tableNumber) {
    int slot = size++;
    ensureCapacity();
    tableNumbers[slot] = tableNumber;
    setStoredRowId(slot, NOT_STORED);
    return slot;
  }

  /** Copies the row of a key, or only the key if there is no such row. Call inside a guard. */
  void fetchByKey(int slot, long code, @Nullable RowKey rest) {
    fetchByRowId(slot, locate(tableOf(slot), slot, code, rest));
  }

  /** Copies all of a row but its key. Call inside a guard. */
  void fetchByRowId(int slot, int rowId) {
    setStoredRowId(slot, rowId);
    read(tableOf(slot), slot, slot + 1);
  }

  int size() {
    return size;
  }

  int width() {
    return width;
  }

  int tableCount() {
    return tableCount;
  }

  /** Whether any of the declared tables has a column of objects. */
  boolean hasObjects() {
    return hasObjects;
  }

  int denseStart() {
    return denseStart;
  }

  int denseEnd() {
    return denseEnd;
  }

  LiveTable table(int tableNumber) {
    return tables[tableNumber];
  }

  int tableNumberOf(int slot) {
    return tableNumbers[slot];
  }

  LiveTable tableOf(int slot) {
    return tables[tableNumbers[slot]];
  }

  /** Returns the id that the row had before the transaction, or {@link #NOT_STORED}. */
  int storedRowId(int slot) {
    return storedRowIds[slot];
  }

  /** Whether the row exists as the transaction sees it. */
  boolean exists(int slot) {
    return exists[slot];
  }

  long cell(int slot, int column) {
    return cells[slot * width + column];
  }

  @Nullable Object object(int slot, int column) {
    return objects[slot * width + column];
  }

  /** Returns the array of all copies' cells, for the loops that go over many rows. */
  long[] cells() {
    return cells;
  }

  @Nullable Object[] objects() {
    return objects;
  }

  /** Returns the key that some columns of a copy hold, or null if one of them is NULL. */
  @Nullable RowKey keyIn(int slot, int[] columns) {
    return tableOf(slot).layout.keyIn(columns, i -> cell(slot, i), i -> object(slot, i));
  }

  /** Orders two rows of a table by their content, since their row ids depend on timing. */
  int compare(int slot, int other) {
    LiveTable table = tableOf(slot);
    for (int column : table.layout.hasKey() ? table.layout.keyColumns : table.layout.otherColumns) {
      int order =
          table.columns[column].holdsObjects
              ? Values.compare(object(slot, column), object(other, column))
              : Long.compare(cell(slot, column), cell(other, column));
      if (order != 0) {
        return order;
      }
    }
    return 0;
  }

  void setCell(int slot, int column, long cell) {
    cells[slot * width + column] = cell;
  }

  void setObject(int slot, int column, @Nullable Object value) {
    objects[slot * width + column] = value;
  }

  /** Makes the row exist, with NULL in all but its key. */
  void insert(int slot) {
    exists[slot] = true;
    for (int column : tableOf(slot).layout.otherColumns) {
      cells[slot * width + column] = Cells.NULL;
      if (hasObjects) {
        objects[slot * width + column] = null;
      }
    }
  }

  void delete(int slot) {
    exists[slot] = false;
  }

  /** Copies a range of declared slots, a run of one table's slots at a time. */
  private void load(Declaration declared, int start, int end) {
    int from = start;
    while (from < end) {
      LiveTable table = tableOf(from);
      int to = from;
      while (to < end && tableNumbers[to] == tableNumbers[from]) {
        to = tableCount == 1 ? end : to + 1;
      }
      // A table's first slot is a stripe's, which has nothing to read. It may be the only one.
      if (!declared.slots.isRow(from)) {
        setStoredRowId(from++, NOT_STORED);
      }
      if (from < to) {
        locateAll(declared, table, from, to);
        read(table, from, to);
      }
      from = to;
    }
  }

  private void locateAll(Declaration declared, LiveTable table, int from, int to) {
    int slot = from;
    while (slot < to) {
      int start = slot;
      slot = locateDense(declared, table, start, to);
      if (slot > start) {
        Arrays.fill(exists, start, slot, true);
        denseStart = start;
        denseEnd = slot;
      }
      if (slot < to) {
        setStoredRowId(
            slot,
            declared.slots.isRow(slot)
                ? locate(table, slot, declared.slots.codes()[slot], declared.slots.restOf(slot))
                : NOT_STORED);
        slot++;
      }
    }
  }

  private void setStoredRowId(int slot, int rowId) {
    storedRowIds[slot] = rowId;
    exists[slot] = rowId != NOT_STORED;
  }

  /** Does as {@link #locate} while the rows are in the dense prefix, and returns the next slot. */
  private int locateDense(Declaration declared, LiveTable table, int from, int to) {
    int prefix = table.densePrefix();
    long firstKey = table.firstKey();
    int keyColumn = prefix == 0 ? 0 : table.layout.keyColumns[0];
    long[] keys = declared.slots.codes();
    for (int slot = from; slot < to; slot++) {
      long rowId = keys[slot] - firstKey;
      if (rowId < 0 || rowId >= prefix || declared.slots.restOf(slot) != null) {
        return slot;
      }
      storedRowIds[slot] = (int) rowId;
      cells[slot * width + keyColumn] = rowId + firstKey;
    }
    return to;
  }

  /** Copies a key into its slot, and returns the id of its row. */
  private int locate(LiveTable table, int slot, long code, @Nullable RowKey rest) {
    if (rest == null) {
      cells[slot * width + table.layout.keyColumns[0]] = code;
    } else {
      table.layout.putKey(code, rest, cells, objects, slot * width);
    }
    return table.rowIdOf(code, rest);
  }

  /** Copies the stored rows of a run of slots, a column at a time. */
  private void read(LiveTable table, int from, int to) {
    for (int column : table.layout.otherColumns) {
      ColumnPages pages = table.columns[column];
      if (!pages.holdsObjects) {
        pages.read(storedRowIds, from, to, cells, width, column);
      }
      for (int slot = from; pages.holdsObjects && slot < to; slot++) {
        objects[slot * width + column] = exists[slot] ? pages.object(storedRowIds[slot]) : null;
      }
    }
  }

  private boolean matches(int slot, int rowId) {
    if (rowId != storedRowIds[slot] || rowId == NOT_STORED) {
      return rowId == storedRowIds[slot];
    }
    for (int column : tableOf(slot).layout.otherColumns) {
      ColumnPages pages = tableOf(slot).columns[column];
      if (pages.holdsObjects
          ? !Objects.equals(object(slot, column), pages.object(rowId))
          : cell(slot, column) != pages.cell(rowId)) {
        return false;
      }
    }
    return true;
  }

  private void ensureCapacity() {
    if (storedRowIds.length < size) {
      tableNumbers = Arrays.copyOf(tableNumbers, size * 2);
      exists = Arrays.copyOf(exists, size * 2);
      // The array that is tested grows last, so that a full heap leaves none shorter than it.
      storedRowIds = Arrays.copyOf(storedRowIds, size * 2);
    }
    long needed = (long) size * width;
    if (needed > 1 << 28) {
      throw Refusal.LIMIT_EXCEEDED.of("A transaction may touch at most 2^28 cells: split it");
    } else if (cells.length < needed) {
      cells = Arrays.copyOf(cells, (int) needed * 2);
    }
    if (hasObjects && objects.length < cells.length) {
      objects = Arrays.copyOf(objects, cells.length);
    }
  }
}

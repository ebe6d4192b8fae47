package io.qcc.store;

import io.qcc.api.Keys;
import io.qcc.store.disk.Encoder;
import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.Pager;
import io.qcc.store.sync.Latch;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.RowKey;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The private copies of a transaction's rows. The first slots are those of its {@link RowSet};
 * appended rows, and those of whole tables, come after. Reused, and confined to one thread.
 */
final class Copies {
  static final int NOWHERE = -1;

  /** Nothing is evicted inside a guard, so this bounds the pages that one brings in. */
  private static final int CELLS_PER_GUARD = 512;

  boolean inUse;

  /** What the transaction must wait for once its turn is over. */
  @Nullable Latch flush;

  /** What was declared, and whether by an entry of the ordered log. They count while in use. */
  @Nullable RowSet declared;

  boolean ordered;

  /** The declared tables' states, by their numbers. */
  LiveTable[] states = new LiveTable[4];

  // By slot.
  int[] tableNumbers = {};
  int[] rowIds = {};
  boolean[] present = {};

  /** A bit for each column that was set, modulo 64. */
  long[] changes = {};

  // By slot times width, plus column.
  long[] cells = {};
  @Nullable Object[] objects = {};
  int width;
  int tableCount;

  // The last run of slots whose rows were found at home.
  int runStart;
  int runEnd;

  int[] changedSlots = {};
  int changedCount;

  /** Whether a row has been inserted or deleted. */
  boolean reshaped;

  /**
   * The slots of the rows reached in whole tables. The check of references must find the body's own
   * copies here, and not fetch the stored rows again.
   */
  @Nullable Map<Reached, Integer> reached;

  final Encoder record = new Encoder();

  private int size;
  boolean hasObjects;

  /** Copies the declared rows. */
  void load(RowSet rows, Pager pager) {
    if (declared != rows) { // a store would cost a write barrier
      declared = rows;
    }
    states = states.length < rows.tableCount ? new LiveTable[rows.tableCount] : states;
    tableCount = rows.tableCount;
    width = 0;
    hasObjects = false;
    for (int number = 0; number < rows.tableCount; number++) {
      LiveTable state = rows.tables[number].ref.state();
      states[number] = state;
      width = Math.max(width, state.columns.length);
      hasObjects |= state.layout.hasObjects;
    }
    size = rows.size();
    changedCount = 0;
    reshaped = false;
    reached = null;
    runEnd = 0;
    makeRoom();
    System.arraycopy(rows.tableNumbers, 0, tableNumbers, 0, size);
    Arrays.fill(changes, 0, size, 0);
    int step = slotsPerGuard(pager);
    for (int from = 0; from < size; from += step) {
      pager.evictIfOverBudget();
      int start = from;
      pager.read(() -> load(rows, start, Math.min(size, start + step)));
    }
  }

  /** A page of objects may be of any size. */
  int slotsPerGuard(Pager pager) {
    return !pager.evicts()
        ? Keys.MAX_SIZE
        : Math.max(1, (hasObjects ? CELLS_PER_GUARD / 32 : CELLS_PER_GUARD) / Math.max(1, width));
  }

  private void load(RowSet rows, int start, int end) {
    int from = start;
    while (from < end) {
      LiveTable table = stateOf(from);
      int to = from;
      while (to < end && tableNumbers[to] == tableNumbers[from]) {
        to = tableCount == 1 ? end : to + 1;
      }
      locateAll(rows, table, from, to);
      read(table, from, to);
      from = to;
    }
  }

  /** Whether the copies still equal the stored rows. Call inside a guard. */
  boolean matchStored(RowSet rows) {
    for (int slot = 0; slot < rows.size(); slot++) {
      LiveTable table = stateOf(slot);
      if (table != rows.tables[tableNumbers[slot]].ref.state()
          || (rows.isRow(slot)
              && !matches(slot, table.rowIdOf(rows.cells[slot], rows.rests[slot])))) {
        return false;
      }
    }
    return true;
  }

  /** Returns a new slot for a row that does not exist. */
  int addSlot(int tableNumber) {
    int slot = size++;
    makeRoom();
    tableNumbers[slot] = tableNumber;
    rowIds[slot] = NOWHERE;
    present[slot] = false;
    changes[slot] = 0;
    return slot;
  }

  /** Copies the row of a key, if there is one. Call inside a guard. */
  void fetch(int slot, long cell, @Nullable RowKey rest) {
    fetchAt(slot, locate(stateOf(slot), slot, cell, rest));
  }

  /** Copies all but the key. Call inside a guard. */
  void fetchAt(int slot, int rowId) {
    rowIds[slot] = rowId;
    present[slot] = rowId != NOWHERE;
    read(stateOf(slot), slot, slot + 1);
  }

  private void locateAll(RowSet rows, LiveTable table, int from, int to) {
    int slot = from;
    while (slot < to) {
      rowIds[slot] =
          rows.isRow(slot) ? locate(table, slot, rows.cells[slot], rows.rests[slot]) : NOWHERE;
      present[slot] = rowIds[slot] != NOWHERE;
      int start = slot + 1;
      slot = locateAtHome(rows, table, start, to);
      if (slot > start) {
        Arrays.fill(present, start, slot, true);
        runStart = start;
        runEnd = slot;
      }
    }
  }

  /** Does as {@link #locate} for as long as the rows are at home, and returns the next slot. */
  private int locateAtHome(RowSet rows, LiveTable table, int from, int to) {
    int run = table.densePrefix();
    long firstKey = table.firstKey();
    int key = run == 0 ? 0 : table.layout.keyColumns[0];
    for (int slot = from; slot < to; slot++) {
      long home = rows.cells[slot] - firstKey;
      if (home < 0 || home >= run || rows.rests[slot] != null) {
        return slot;
      }
      rowIds[slot] = (int) home;
      cells[slot * width + key] = home + firstKey;
    }
    return to;
  }

  /** Copies a key into its slot, and returns its row's row id. */
  private int locate(LiveTable table, int slot, long cell, @Nullable RowKey rest) {
    if (rest == null) {
      cells[slot * width + table.layout.keyColumns[0]] = cell;
    } else {
      table.layout.putKey(cell, rest, cells, objects, slot * width);
    }
    return table.rowIdOf(cell, rest);
  }

  /** Copies the rows at a run of slots' row ids, a column at a time. */
  private void read(LiveTable table, int from, int to) {

    for (int column : table.layout.otherColumns) {
      ColumnPages pages = table.columns[column];
      if (!pages.holdsObjects) {
        pages.read(rowIds, from, to, cells, width, column);
      }
      for (int slot = from; pages.holdsObjects && slot < to; slot++) {
        objects[slot * width + column] = present[slot] ? pages.object(rowIds[slot]) : null;
      }
    }
  }

  int size() {
    return size;
  }

  LiveTable stateOf(int slot) {
    return states[tableNumbers[slot]];
  }

  long cell(int slot, int column) {
    return cells[slot * width + column];
  }

  @Nullable Object object(int slot, int column) {
    return objects[slot * width + column];
  }

  /** Returns the key that some columns of a copy hold, or null if one of them is NULL. */
  @Nullable RowKey keyIn(int slot, int[] columns) {
    return stateOf(slot).layout.keyIn(columns, i -> cell(slot, i), i -> object(slot, i));
  }

  /** Orders two rows of a table by their content, since their row ids depend on timing. */
  int compare(int slot, int other) {
    LiveTable table = stateOf(slot);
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
    mark(slot, 1L << column);
  }

  void setObject(int slot, int column, @Nullable Object value) {
    objects[slot * width + column] = value;
    mark(slot, 1L << column);
  }

  void insert(int slot) {
    present[slot] = true;
    reshaped = true;
    for (int column : stateOf(slot).layout.otherColumns) {
      cells[slot * width + column] = Cells.NULL;
      if (hasObjects) {
        objects[slot * width + column] = null;
      }
    }
    mark(slot, -1);
  }

  void delete(int slot) {
    reshaped = true;
    present[slot] = false;
    mark(slot, -1);
  }

  boolean isChanged(int slot, int column) {
    return (changes[slot] & 1L << column) != 0;
  }

  private void mark(int slot, long columns) {
    if (changes[slot] == 0) {
      changedSlots[changedCount++] = slot;
    }
    changes[slot] |= columns;
  }

  private boolean matches(int slot, int rowId) {
    if (rowId != rowIds[slot] || rowId == NOWHERE) {
      return rowId == rowIds[slot];
    }
    for (int column : stateOf(slot).layout.otherColumns) {
      ColumnPages pages = stateOf(slot).columns[column];
      if (pages.holdsObjects
          ? !Objects.equals(object(slot, column), pages.object(rowId))
          : cell(slot, column) != pages.cell(rowId)) {
        return false;
      }
    }
    return true;
  }

  private void makeRoom() {
    if (rowIds.length < size) {
      tableNumbers = Arrays.copyOf(tableNumbers, size * 2);
      present = Arrays.copyOf(present, size * 2);
      changes = Arrays.copyOf(changes, size * 2);
      changedSlots = Arrays.copyOf(changedSlots, size * 2);
      rowIds = Arrays.copyOf(rowIds, size * 2); // last, so that a full heap leaves none shorter
    }
    long needed = (long) size * width;
    if (needed > 1 << 28) {
      throw new IllegalArgumentException("A transaction may touch at most 2^28 cells: split it");
    } else if (cells.length < needed) {
      cells = Arrays.copyOf(cells, (int) needed * 2);
    }
    if (hasObjects && objects.length < cells.length) {
      objects = Arrays.copyOf(objects, cells.length);
    }
  }

  /** A row of a whole table: by its key, or by its row id where there is no key. */
  record Reached(int table, long cell, @Nullable RowKey rest) {}
}

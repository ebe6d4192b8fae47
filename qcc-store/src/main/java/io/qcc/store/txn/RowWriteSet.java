package io.qcc.store.txn;

import io.qcc.store.core.TableHandle;
import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.RowKey;
import io.qcc.store.table.RowUpdate;
import io.qcc.store.value.Cells;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A transaction's changes to single rows: which of its {@link RowCopies} it has written, and how
 * those are logged and applied. Reused by the thread's next transaction, and confined to the
 * thread.
 *
 * <p>What a changed slot means follows from whether its row was stored, and whether it exists now:
 *
 * <pre>
 * stored  exists
 * no      yes      an insert, which gets its row id in the commit
 * yes     yes      an update of the changed columns
 * yes     no       a delete
 * no      no       nothing: it was inserted and deleted again
 * </pre>
 */
final class RowWriteSet {
  private static final long ALL_COLUMNS = -1;

  final RowCopies copies = new RowCopies();

  /** By slot, a bit for each column that was set. Columns that are 64 apart share a bit. */
  private long[] changedColumns = {};

  /** The slots that have any such bit, in the order of their first changes. */
  private int[] changedSlots = {};

  private int changeCount;
  private boolean insertsOrDeletes;

  /** The row ids that the commit has taken for the inserts, in their order among the changes. */
  private int[] newRowIds = {};

  private int newRowCount;

  /** The slots of the rows that were not declared, but were reached in a whole table. */
  private @Nullable Map<RowName, Integer> reached;

  /** Null until a row is inserted in a table with an identity. */
  private @Nullable GeneratedKeys generatedKeys;

  /** Null until an amount is left for the commit to add. */
  private @Nullable Accumulations accumulations;

  /** Is told the slot of each change. Null unless the body has run SQL. */
  private @Nullable IntConsumer watcher;

  /** Forgets all changes, and copies the declared rows. */
  void load(Declaration declared, Pager pager) {
    clear();
    copies.load(declared, pager);
    ensureCapacity();
    Arrays.fill(changedColumns, 0, copies.size(), 0);
  }

  /** Forgets all changes. The copies are of no use until the next {@link #load}. */
  void clear() {
    changeCount = 0;
    newRowCount = 0;
    insertsOrDeletes = false;
    if (reached != null || accumulations != null || watcher != null) { // Stores would pay barriers.
      reached = null;
      accumulations = null;
      watcher = null;
    }
    if (generatedKeys != null) {
      generatedKeys.endDraws();
      generatedKeys = null;
    }
  }

  void watch(IntConsumer another) {
    watcher = watcher == null ? another : watcher.andThen(another);
  }

  GeneratedKeys generatedKeys() {
    generatedKeys = generatedKeys == null ? new GeneratedKeys(this) : generatedKeys;
    return generatedKeys;
  }

  boolean usesIdentities() {
    return generatedKeys != null;
  }

  /** Whether the key of a slot, which may be -1 for none, was generated for this transaction. */
  boolean isGenerated(int slot) {
    return slot >= 0 && generatedKeys != null && generatedKeys.owns(slot);
  }

  /** Returns a new slot, whose row does not exist. */
  int addSlot(int tableNumber) {
    int slot = copies.addSlot(tableNumber);
    ensureCapacity();
    changedColumns[slot] = 0;
    return slot;
  }

  /** Returns the slot of a row of a whole table, which is copied when it is first reached. */
  int reach(RowName row, Pager pager, IntConsumer fetch) {
    reached = reached == null ? new HashMap<>() : reached;
    return reached.computeIfAbsent(
        row,
        absent -> {
          int slot = addSlot(row.tableNumber);
          pager.evictIfOverBudget();
          pager.read(() -> fetch.accept(slot));
          return slot;
        });
  }

  /** Does the same for a row that is known not to be stored. The caller fills in its key. */
  int reachMissing(RowName row) {
    reached = reached == null ? new HashMap<>() : reached;
    return reached.computeIfAbsent(row, absent -> addSlot(row.tableNumber));
  }

  /** Returns the slot of a row that has been reached, or -1. */
  int reachedSlot(RowName row) {
    return reached == null ? -1 : reached.getOrDefault(row, -1);
  }

  void setCell(int slot, int column, long cell) {
    copies.setCell(slot, column, cell);
    mark(slot, 1L << column);
  }

  void setObject(int slot, int column, @Nullable Object value) {
    copies.setObject(slot, column, value);
    mark(slot, 1L << column);
  }

  /**
   * Sets a column of the copies in the dense run whose keys are given, as far as that is plain: the
   * row is declared to be written, the value is not NULL, and nobody watches. See {@link
   * DenseKeyPath}.
   *
   * @return the index of the first key that it has not written
   */
  int setDenseCells(
      Declaration declared, int column, long[] keys, long[] values, int from, int to) {
    if (watcher != null) {
      return from;
    }
    long[] declaredKeys = declared.slots.codes();
    long[] cells = copies.cells();
    int width = copies.width();
    int start = copies.denseStart();
    int end = copies.denseEnd();
    int keyToSlot = start - (int) declaredKeys[start];
    int count = changeCount; // The field would be stored and loaded again for each row.
    int i = from;
    for (; i < to; i++) {
      int slot = (int) keys[i] + keyToSlot;
      if (slot < start
          || slot >= end
          || declaredKeys[slot] != keys[i]
          || values[i] == Cells.NULL
          || !declared.isWrite(slot)) {
        break;
      } else if (changedColumns[slot] == 0) {
        changedSlots[count++] = slot;
      }
      changedColumns[slot] |= 1L << column;
      cells[slot * width + column] = values[i];
    }
    changeCount = count;
    return i;
  }

  void insert(int slot) {
    insertsOrDeletes = true;
    copies.insert(slot);
    mark(slot, ALL_COLUMNS);
  }

  void delete(int slot) {
    insertsOrDeletes = true;
    copies.delete(slot);
    mark(slot, ALL_COLUMNS);
  }

  /** Leaves an amount for the commit to add. Until then its slot is not among the changed ones. */
  void defer(TableHandle table, Addend addend) {
    if (accumulations == null) {
      accumulations = new Accumulations(this);
    }
    accumulations.add(table, addend);
  }

  @Nullable Accumulations accumulations() {
    return accumulations;
  }

  /** Counts a column as changed before it has its value. */
  void markChanged(int slot, int column) {
    mark(slot, 1L << column);
  }

  boolean isEmpty() {
    return changeCount == 0 && accumulations == null;
  }

  boolean insertsOrDeletes() {
    return insertsOrDeletes;
  }

  int changeCount() {
    return changeCount;
  }

  /** Returns a changed slot, by its place in the order of their first changes. */
  int changedSlot(int index) {
    return changedSlots[index];
  }

  /** Returns the changed slots of one table. */
  int[] changedSlotsOf(int tableNumber) {
    int count = 0;
    for (int i = 0; i < changeCount; i++) {
      count += copies.tableNumberOf(changedSlots[i]) == tableNumber ? 1 : 0;
    }
    int[] slots = new int[count];
    for (int i = 0, found = 0; found < count; i++) {
      if (copies.tableNumberOf(changedSlots[i]) == tableNumber) {
        slots[found++] = changedSlots[i];
      }
    }
    return slots;
  }

  /** It may also say so of a column that shares its bit with one that was set. */
  boolean isChanged(int slot, int column) {
    return (changedColumns[slot] & 1L << column) != 0;
  }

  boolean isAnyChanged(int slot, int[] columns) {
    for (int column : columns) {
      if (isChanged(slot, column)) {
        return true;
      }
    }
    return false;
  }

  /** The first step of a commit: takes a row id for each insert. */
  void allocateRowIds() {
    for (int i = 0; insertsOrDeletes && i < changeCount; i++) {
      if (isInsert(changedSlots[i])) {
        newRowIds[newRowCount] = copies.tableOf(changedSlots[i]).allocate(true);
        newRowCount++;
      }
    }
  }

  /** Gives back the row ids of a commit that is refused. */
  void releaseRowIds() {
    for (int i = 0, inserts = 0; inserts < newRowCount; i++) {
      if (isInsert(changedSlots[i])) {
        copies.tableOf(changedSlots[i]).release(newRowIds[inserts++]);
      }
    }
    newRowCount = 0;
  }

  /** Shows each change to a visitor, once the row ids are allocated. */
  void forEachChange(ChangeVisitor visitor) {
    for (int i = 0, inserts = 0; i < changeCount; i++) {
      int slot = changedSlots[i];
      LiveTable table = copies.tableOf(slot);
      int rowId = copies.storedRowId(slot);
      int at = slot * copies.width();
      if (isInsert(slot)) {
        visitor.insert(table, newRowIds[inserts++], copies.cells(), copies.objects(), at);
      } else if (copies.exists(slot)) {
        for (int column : table.layout.otherColumns) {
          if (isChanged(slot, column)) {
            visitor.update(table, rowId, column, copies.cells(), copies.objects(), at);
          }
        }
      } else if (rowId != RowCopies.NOT_STORED) {
        visitor.delete(table, rowId);
      }
    }
  }

  /** Writes the changes to the tables' pages. Call inside a guard for writing. */
  void apply() {
    if (changeCount == 0) {
      return;
    } else if (hasOrderedTable()) {
      reorderUpdatedRows();
    }
    if (insertsOrDeletes || copies.hasObjects() || copies.tableCount() != 1) {
      forEachChange(ChangeVisitor.APPLYING);
      return;
    }
    // Plain updates of one table go a column at a time, so that neighbours share a page's look-up.
    LiveTable table = copies.table(0);
    for (int column : table.layout.otherColumns) {
      applyColumn(table.columns[column], column);
    }
  }

  private boolean hasOrderedTable() {
    for (int number = 0; number < copies.tableCount(); number++) {
      if (copies.table(number).ordersAny(ALL_COLUMNS)) {
        return true;
      }
    }
    return false;
  }

  /** Writes the columns that have an order first, so that each row moves in one step. */
  private void reorderUpdatedRows() {
    for (int i = 0; i < changeCount; i++) {
      int slot = changedSlots[i];
      LiveTable table = copies.tableOf(slot);
      if (table.ordersAny(changedColumns[slot]) && copies.exists(slot) && !isInsert(slot)) {
        table.reorder(
            new RowUpdate(
                copies.storedRowId(slot),
                table.layout.otherColumns,
                changedColumns[slot],
                copies.cells(),
                copies.objects(),
                slot * copies.width()));
      }
    }
  }

  private void applyColumn(ColumnPages pages, int column) {
    int number = -1;
    long[] page = null;
    for (int i = 0; i < changeCount; i++) {
      int slot = changedSlots[i];
      int rowId = copies.storedRowId(slot);
      if (isChanged(slot, column)) {
        if (page == null || rowId >>> Page.SHIFT != number) {
          number = rowId >>> Page.SHIFT;
          page = pages.cellsToWrite(number);
        }
        page[Page.offsetOf(rowId)] = copies.cell(slot, column);
      }
    }
  }

  private boolean isInsert(int slot) {
    return copies.exists(slot) && copies.storedRowId(slot) == RowCopies.NOT_STORED;
  }

  private void mark(int slot, long columns) {
    if (changedColumns[slot] == 0) {
      changedSlots[changeCount++] = slot;
    }
    changedColumns[slot] |= columns;
    if (watcher != null) {
      watcher.accept(slot);
    }
  }

  private void ensureCapacity() {
    if (changedColumns.length < copies.size()) {
      changedSlots = Arrays.copyOf(changedSlots, copies.size() * 2);
      newRowIds = new int[copies.size() * 2];
      // The array that is tested grows last, so that a full heap leaves none shorter than it.
      changedColumns = Arrays.copyOf(changedColumns, copies.size() * 2);
    }
  }

  /** Names a row of a whole table by its key, or by its row id as the code if it has no key. */
  record RowName(int tableNumber, long code, @Nullable RowKey rest) {}
}

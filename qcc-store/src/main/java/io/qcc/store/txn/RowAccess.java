package io.qcc.store.txn;

import io.qcc.store.core.TableHandle;
import io.qcc.store.page.Pager;
import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.table.Layout;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.RowKey;
import io.qcc.store.value.Cells;
import java.util.BitSet;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One run of a body: it finds the slots of rows, and holds the body to its declaration. It serves
 * only the body's thread, and only until the body ends, since the copies are reused afterwards.
 */
public final class RowAccess {
  private final StoreTransaction transaction;
  private final Declaration declared;
  private final int declaredModCount;
  private final RowWriteSet rows;
  private final RowCopies copies;
  private final boolean tentative;

  /** The body's thread, and null once it has ended. Either way, any other thread is refused. */
  private @Nullable Thread owner = Thread.currentThread();

  /** Bodies mostly take their rows in the declared order. The first slot is a stripe's. */
  private int likelySlot = 1;

  /** The slots of the rows that were reached in a prefix which is only read, if there are any. */
  private @Nullable BitSet readOnlySlots;

  /** Null until a row is inserted in a table that has defaults. */
  private @Nullable RowDefaults defaults;

  RowAccess(StoreTransaction transaction, RowWriteSet rows, boolean tentative) {
    this.transaction = transaction;
    this.declared = transaction.declaration();
    this.declaredModCount = declared.modCount();
    this.rows = rows;
    this.copies = rows.copies;
    this.tentative = tentative;
  }

  /** Whether this run is ahead of the transaction's turn, and so may be discarded. */
  public boolean isTentative() {
    return tentative;
  }

  /** Returns the slot of a row that the body may touch, whether or not the row exists. */
  public int slotOf(TableHandle table, long key) {
    return table.keyLayout.hasIntegerKey && key != Cells.NULL
        ? slotOf(table, key, null)
        : slotOf(table, (Object) key);
  }

  /** Does the same for a key that is a user's value, or a list of them. */
  public int slotOf(TableHandle table, Object key) {
    RowKey converted = table.keyLayout.keyOf(key);
    return slotOf(table, table.keyLayout.codeOf(converted), table.keyLayout.restOf(converted));
  }

  /** Returns the layout that a slot's copy has, which numbers its columns. */
  public Layout layoutOf(int slot) {
    return copies.tableOf(slot).layout;
  }

  public boolean exists(int slot) {
    return copies.exists(slot);
  }

  /** Returns the slot, or throws if its row does not exist. */
  public int existing(int slot) {
    if (!copies.exists(slot)) {
      throw Violations.missingRow("There is no ", layoutOf(slot), keyOf(slot));
    }
    return slot;
  }

  /** Makes the slot's row exist, or throws if it does. Returns the slot. */
  public int insert(int slot) {
    if (copies.exists(slot)) {
      throw Violations.duplicateKey(layoutOf(slot), Objects.requireNonNull(keyOf(slot)));
    }
    return upsert(slot);
  }

  /** Makes the slot's row exist, unless it does. Returns the slot. */
  public int upsert(int slot) {
    requireWritable(slot);
    if (!copies.exists(slot)) {
      Layout layout = layoutOf(slot);
      if (layout.generatesKeys) {
        rows.generatedKeys().beforeInsert(slot);
      }
      rows.insert(slot);
      if (layout.defaultColumns.length > 0) {
        defaults = defaults == null ? new RowDefaults(transaction, copies) : defaults;
        defaults.fill(slot);
      }
    }
    return slot;
  }

  /** Returns the slot of a new row in a table with no key, or with one that is generated. */
  public int append(TableHandle table) {
    return upsert(slotToAppend(table, 0));
  }

  /** Returns the slot that such a row is going to have. A generated key is above the floor. */
  int slotToAppend(TableHandle table, long floor) {
    int number = numberOf(table);
    if (table.keyLayout.hasKey() && !table.keyLayout.generatesKeys) {
      throw Obstacle.TRANSACTION_MISUSED.of(
          table.name, "Table " + table.name + " has a key: use insert");
    } else if (number < 0 || !declared.mayAppend(number)) {
      throw Violations.undeclaredTable("that it appends to table ", table);
    }
    return table.keyLayout.generatesKeys
        ? rows.generatedKeys().draw(declared, number, floor)
        : rows.addSlot(number);
  }

  /** Returns the slots of all rows of a whole table, in the order of their keys or their values. */
  public IntStream scan(TableHandle table) {
    int number = numberOf(table);
    if (!declared.holdsAllRows(table)) {
      throw Violations.undeclaredTable("the whole table ", table);
    }
    IntStream.range(0, copies.table(number).end()).forEach(rowId -> reach(table, number, rowId));
    return IntStream.range(0, copies.size())
        .filter(slot -> copies.tableNumberOf(slot) == number && copies.exists(slot))
        .boxed()
        .sorted(copies::compare)
        .mapToInt(Integer::intValue);
  }

  public long cell(int slot, int column) {
    requireReadable(slot);
    return copies.cell(slot, column);
  }

  public @Nullable Object object(int slot, int column) {
    requireReadable(slot);
    return copies.object(slot, column);
  }

  /** Sets a column that is not the key's. */
  public void setCell(int slot, int column, long cell) {
    requireReadable(slot);
    requireDeclaredWrite(slot);
    rows.setCell(slot, column, cell);
    onSet(slot, column);
  }

  /** Sets a column that is not the key's. */
  public void setObject(int slot, int column, @Nullable Object value) {
    requireReadable(slot);
    requireDeclaredWrite(slot);
    rows.setObject(slot, column, value);
    onSet(slot, column);
  }

  public void delete(int slot) {
    requireWritable(slot);
    rows.delete(slot);
  }

  /**
   * Returns the slot of a row that the body may add to, or throws if there is no such row. Ahead of
   * the turn, a row that is only accumulated is taken to exist; if it then does not, the body runs
   * again.
   */
  public int slotToAccumulate(TableHandle table, Object key) {
    RowKey converted = table.keyLayout.keyOf(key);
    int slot =
        anySlotOf(table, table.keyLayout.codeOf(converted), table.keyLayout.restOf(converted));
    if (!isShared(slot)) {
      requireDeclaredWrite(slot);
    } else if (tentative) {
      return slot;
    }
    return existing(slot);
  }

  /** Adds to a column of the row that {@link #slotToAccumulate} gave, now or at the commit. */
  public void accumulate(Addend addend) {
    int slot = addend.slot();
    if (isShared(slot)) {
      TableHandle table = declared.table(copies.tableNumberOf(slot));
      Accumulations.requireNoReference(table.descriptorIn(transaction.catalog()), addend.column());
      rows.defer(table, addend);
    } else {
      addend.addTo(rows);
    }
  }

  /** Whether {@link #readDense} and {@link #writeDense} may be called for a table. */
  public boolean hasDenseRun(TableHandle table) {
    requireOpen();
    return DenseKeyPath.serves(declared, rows, table);
  }

  /** Returns the layout of the table that has the dense run. */
  public Layout denseLayout() {
    return layoutOf(copies.denseStart());
  }

  /** Reads an integer column of many rows. Returns the index of the first that it has not read. */
  public int readDense(int column, long[] keys, long[] values, int from, int to) {
    return DenseKeyPath.read(declared, copies, column, keys, values, from, to);
  }

  /** Sets an integer column of many rows. Returns the index of the first that it has not set. */
  public int writeDense(int column, long[] keys, long[] values, int from, int to) {
    return rows.setDenseCells(declared, column, keys, values, from, to);
  }

  RowWriteSet writeSet() {
    return rows;
  }

  public StoreTransaction transaction() {
    requireOpen();
    return transaction;
  }

  boolean hasWritten() {
    return !rows.isEmpty();
  }

  <X extends Throwable> void run(RowBody<X> body) throws X {
    try {
      body.run(this);
      requireOpen();
      if (defaults != null) {
        defaults.requireNoneOwed();
      }
    } finally {
      owner = null;
    }
  }

  int slotOf(TableHandle table, long code, @Nullable RowKey rest) {
    int slot = anySlotOf(table, code, rest);
    if (isShared(slot)) {
      throw Violations.accumulatedRow(layoutOf(slot), declared.slots.keyOf(slot));
    }
    return slot;
  }

  int anySlotOf(TableHandle table, long code, @Nullable RowKey rest) {
    int number = numberOf(table);
    int likely = likelySlot;
    int slot =
        likely < declared.size() && declared.slots.isAt(likely, number, code, rest)
            ? likely
            : search(table, number, code, rest);
    likelySlot = slot + 1;
    return slot;
  }

  private int search(TableHandle table, int number, long code, @Nullable RowKey rest) {
    int found = number < 0 ? -1 : declared.slotOf(number, code, rest);
    return found >= 0 ? found : reachByKey(table, number, code, rest);
  }

  private int reachByKey(TableHandle table, int number, long code, @Nullable RowKey rest) {
    RowKey key = rest == null ? new RowKey(code) : rest;
    int reached = rows.reachedSlot(new RowWriteSet.RowName(number, code, rest));
    if (rows.isGenerated(reached)) {
      return reached;
    } else if (number < 0 || !declared.spans(number, key, false)) {
      throw Violations.undeclaredRow(table.state().layout, key);
    }
    return noteRights(
        rows.reach(
            new RowWriteSet.RowName(number, code, rest),
            table.database.pager,
            slot -> copies.fetchByKey(slot, code, rest)),
        key);
  }

  /** Remembers it if a row that has been reached may only be read. Returns the slot. */
  private int noteRights(int slot, RowKey key) {
    if (!declared.spans(copies.tableNumberOf(slot), key, true)) {
      readOnlySlots = readOnlySlots == null ? new BitSet() : readOnlySlots;
      readOnlySlots.set(slot);
    }
    return slot;
  }

  /** Returns the slot of a stored row that the body may touch, or -1 if the row id is free. */
  int reach(TableHandle table, int number, int rowId) {
    LiveTable state = copies.table(number);
    Pager pager = table.database.pager;
    pager.evictIfOverBudget();
    if (state.layout.hasKey()) {
      // A free row id holds NULL in every column, and so has no key.
      RowKey key = pager.reading(() -> state.keyAt(rowId, state.layout.keyColumns));
      return key == null ? -1 : slotOf(table, state.layout.codeOf(key), state.layout.restOf(key));
    } else if (pager.reading(() -> state.isLive(rowId))) {
      return noteRights(
          rows.reach(
              new RowWriteSet.RowName(number, rowId, null),
              pager,
              slot -> copies.fetchByRowId(slot, rowId)),
          new RowKey());
    }
    return -1;
  }

  private void onSet(int slot, int column) {
    if (defaults != null) {
      defaults.onSet(slot, column);
    }
  }

  /** Whether others may be accumulating a row. One whose key was just generated is its own. */
  boolean isShared(int slot) {
    return declared.isAccumulate(slot) && !rows.isGenerated(slot);
  }

  private int numberOf(TableHandle table) {
    requireOpen();
    return declared.numberOf(table);
  }

  private void requireReadable(int slot) {
    requireOpen();
    if (!copies.exists(slot)) {
      throw Violations.missingRow("The transaction has deleted ", layoutOf(slot), keyOf(slot));
    }
  }

  void requireWritable(int slot) {
    requireOpen();
    requireDeclaredWrite(slot);
  }

  private void requireDeclaredWrite(int slot) {
    boolean readOnly =
        slot < declared.size()
            ? !declared.mayWrite(slot)
            : readOnlySlots != null && readOnlySlots.get(slot);
    if (readOnly && !rows.isGenerated(slot)) {
      throw Violations.readOnlyRow(
          layoutOf(slot), Objects.requireNonNullElseGet(keyOf(slot), RowKey::new));
    }
  }

  private void requireOpen() {
    if (owner != Thread.currentThread()) {
      throw Obstacle.OUTSIDE_TRANSACTION.of(
          "The transaction has ended, or is another thread's: use it and its rows only inside its body");
    }
    declared.requireUnchangedSince(declaredModCount);
  }

  private @Nullable RowKey keyOf(int slot) {
    Layout layout = layoutOf(slot);
    return layout.hasKey() ? copies.keyIn(slot, layout.keyColumns) : null;
  }
}

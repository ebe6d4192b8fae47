package io.qcc.store.txn;

import io.qcc.api.Keys;
import io.qcc.store.core.Database;
import io.qcc.store.core.TableHandle;
import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.RowKey;
import io.qcc.store.value.Cells;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The rows and tables that a transaction may touch, and the scheduler's keys for them. Reusable,
 * and not thread-safe.
 *
 * <p>Each of the scheduler's keys has a <i>slot</i>, which is its index among them, and stands for
 * a row or for one of a table's {@linkplain TableStripes stripes}. Each table has a <i>table
 * number</i>, in the order in which they were first named. A row's key is kept as its code and,
 * unless that is the whole key, a {@link RowKey}. So integer keys allocate nothing.
 */
public final class Declaration {
  /** Stands in {@link #rowKeys} for a stripe. */
  private static final RowKey STRIPE = new RowKey();

  private final Keys keys = Keys.create();

  // These are by slot.
  private int[] tableNumbers = new int[8];
  private long[] keyCodes = new long[8];
  private @Nullable RowKey[] rowKeys = new RowKey[8];

  // These are by table number.
  private TableHandle[] tables = new TableHandle[4];
  private boolean[] appended = new boolean[4];
  private boolean[] whole = new boolean[4];
  private int tableCount;

  /** Changes with every change, so that a running transaction can notice. */
  private int modCount;

  /** The highest of the scheduler's keys. One above it is known to be new, without a search. */
  private long highestId = Long.MIN_VALUE;

  private long[] batchIds = {};

  /** Adds a row whose key is one integer. */
  public void addRow(TableHandle table, long key, boolean write) {
    if (table.keyLayout.hasIntegerKey && key != Cells.NULL) {
      put(enlist(table), key, null, write);
    } else {
      addRow(table, (Object) key, write);
    }
  }

  /** Adds a row whose key is a user's value, or a list of them. */
  public void addRow(TableHandle table, Object key, boolean write) {
    RowKey converted = table.keyLayout.keyOf(key);
    put(enlist(table), table.keyLayout.codeOf(converted), table.keyLayout.restOf(converted), write);
  }

  /** Adds the first rows of an array. If their keys rise, they are copied and not searched for. */
  public void addRows(TableHandle table, long[] rows, boolean[] written, int count) {
    int number = enlist(table);
    if (!table.keyLayout.hasIntegerKey || !tryFillBatchIds(table, rows, count)) {
      for (int i = 0; i < count; i++) {
        addRow(table, rows[i], written[i]);
      }
      return;
    }
    int slot = size();
    modCount++;
    keys.addAll(batchIds, written, count);
    highestId = batchIds[count - 1];
    System.arraycopy(rows, 0, keyCodes, slot, count);
    Arrays.fill(tableNumbers, slot, slot + count, number);
    for (int i = slot; i < slot + count; i++) {
      setRowKey(i, null);
    }
  }

  public void addAppend(TableHandle table) {
    if (table.keyLayout.hasKey()) {
      throw Refusal.INVALID_ARGUMENT.of(
          table.name, "Table " + table.name + " has a key: declare the row to insert");
    }
    int number = enlist(table);
    appended[number] = true;
    modCount++;
  }

  public void addWhole(TableHandle table) {
    int number = enlist(table);
    whole[number] = true;
    for (int stripe = 0; stripe < TableStripes.COUNT; stripe++) {
      put(number, TableStripes.codeOf(stripe), STRIPE, true);
    }
  }

  /** Adds all that another declares, and returns this. */
  public Declaration addAll(Declaration other) {
    for (int slot = 0; slot < other.size(); slot++) {
      if (other.isRow(slot)) {
        int number = enlist(other.tables[other.tableNumbers[slot]]);
        put(number, other.keyCodes[slot], other.rowKeys[slot], other.isWrite(slot));
      }
    }
    for (int number = 0; number < other.tableCount; number++) {
      if (other.whole[number]) {
        addWhole(other.tables[number]);
      } else if (other.appended[number]) {
        addAppend(other.tables[number]);
      }
    }
    return this;
  }

  public void clear() {
    keys.clear();
    tableCount = 0;
    highestId = Long.MIN_VALUE;
    modCount++;
  }

  /** Whether anything of a table is declared to be written or appended. */
  public boolean writes(TableHandle table) {
    int number = numberOf(table);
    return number >= 0
        && (mayAppend(number)
            || IntStream.range(0, size())
                .anyMatch(slot -> tableNumbers[slot] == number && isWrite(slot)));
  }

  Declaration copy() {
    return new Declaration().addAll(this);
  }

  /** Whether a transaction with this declaration may do all that the other allows. */
  boolean covers(Declaration other) {
    Declaration union = copy();
    long before = union.weight();
    return union.addAll(other).weight() == before;
  }

  void requireOwnedBy(Database database) {
    if (tableCount > 0 && tables[0].database != database) {
      throw Refusal.INVALID_ARGUMENT.of("The rows belong to another store");
    }
  }

  int modCount() {
    return modCount;
  }

  void requireUnchangedSince(int expectedModCount) {
    if (modCount != expectedModCount) {
      throw Obstacle.TRANSACTION_MISUSED.of(
          "The declared rows were changed while their transaction ran");
    }
  }

  Keys keys() {
    return keys;
  }

  /** Returns the number of slots. */
  int size() {
    return keys.size();
  }

  int tableCount() {
    return tableCount;
  }

  TableHandle table(int number) {
    return tables[number];
  }

  boolean mayAppend(int number) {
    return appended[number] || whole[number];
  }

  /** Whether any row of the table may be read and written. */
  boolean isWhole(int number) {
    return whole[number];
  }

  boolean holdsWhole(TableHandle table) {
    int number = numberOf(table);
    return number >= 0 && whole[number];
  }

  boolean holdsAnyWhole() {
    return IntStream.range(0, tableCount).anyMatch(this::isWhole);
  }

  /** Returns a table's number, or -1. */
  int numberOf(TableHandle table) {
    return tableCount > 0 && tables[0] == table ? 0 : search(table);
  }

  @SuppressWarnings("ReferenceEquality")
  boolean isRow(int slot) {
    return rowKeys[slot] != STRIPE;
  }

  boolean isWrite(int slot) {
    return keys.isWriteAt(slot);
  }

  /** Returns the codes of the rows' keys, by slot. The caller only reads them. */
  long[] keyCodes() {
    return keyCodes;
  }

  @Nullable RowKey rowKey(int slot) {
    return rowKeys[slot];
  }

  void copyTableNumbersTo(int[] target) {
    System.arraycopy(tableNumbers, 0, target, 0, size());
  }

  /** Whether a slot is that of the given row. */
  boolean isAt(int slot, int number, long code, @Nullable RowKey rest) {
    return keyCodes[slot] == code
        && tableNumbers[slot] == number
        && Objects.equals(rowKeys[slot], rest);
  }

  /** Returns the slot of a row, or -1. It probes as {@link #put} does. */
  int slotOf(int number, long code, @Nullable RowKey rest) {
    for (long id = tables[number].keyBase + code; ; id++) {
      int slot = keys.positionOf(id);
      if (slot < 0 || isAt(slot, number, code, rest)) {
        return slot;
      }
    }
  }

  private int search(TableHandle table) {
    for (int number = 0; number < tableCount; number++) {
      if (tables[number] == table) {
        return number;
      }
    }
    return -1;
  }

  /** Returns a measure that grows whenever a key is added, or a key or a table gains a right. */
  private long weight() {
    return size()
        + IntStream.range(0, size()).filter(this::isWrite).count()
        + IntStream.range(0, tableCount)
            .map(number -> whole[number] ? 2 : appended[number] ? 1 : 0)
            .sum();
  }

  /** Returns false unless the arrays have room, and each row's id is above all ids before it. */
  private boolean tryFillBatchIds(TableHandle table, long[] rows, int count) {
    if (count == 0 || count > Math.min(keyCodes.length, Keys.MAX_SIZE) - size()) {
      return false;
    }
    if (batchIds.length < count) {
      batchIds = new long[keyCodes.length];
    }
    long last = highestId;
    for (int i = 0; i < count; i++) {
      long id = table.keyBase + rows[i];
      if (id <= last || rows[i] == Cells.NULL) {
        return false;
      }
      batchIds[i] = id;
      last = id;
    }
    return true;
  }

  private int enlist(TableHandle table) {
    int number = numberOf(table);
    return number >= 0 ? number : enlistNew(table);
  }

  private int enlistNew(TableHandle table) {
    if (tableCount > 0 && tables[0].database != table.database) {
      throw Refusal.INVALID_ARGUMENT.of(
          table.name, "Table " + table.name + " belongs to another store");
    } else if (tableCount == tables.length) {
      tables = Arrays.copyOf(tables, tableCount * 2);
      appended = Arrays.copyOf(appended, tableCount * 2);
      whole = Arrays.copyOf(whole, tableCount * 2);
    }
    int number = tableCount++;
    if (tables[number] != table) { // See setRowKey.
      tables[number] = table;
    }
    appended[number] = false;
    whole[number] = false;
    put(number, TableStripes.codeOf(TableStripes.ofCurrentThread()), STRIPE, false);
    return number;
  }

  private void put(int number, long code, @Nullable RowKey rest, boolean write) {
    modCount++;
    int slot = size();
    // Two rows may have the same id. The later one then declares that id, as every transaction
    // does for it, and also the next free id, which gives it a slot of its own.
    for (long id = tables[number].keyBase + code; !addKey(id, write); id++) {
      if (isAt(keys.positionOf(id), number, code, rest)) {
        return;
      }
    }
    if (slot == keyCodes.length) {
      tableNumbers = Arrays.copyOf(tableNumbers, slot * 2);
      keyCodes = Arrays.copyOf(keyCodes, slot * 2);
      rowKeys = Arrays.copyOf(rowKeys, slot * 2);
    }
    tableNumbers[slot] = number;
    keyCodes[slot] = code;
    highestId = Math.max(highestId, keys.idAt(slot));
    setRowKey(slot, rest);
  }

  /** Returns whether the key is new. */
  private boolean addKey(long id, boolean write) {
    int before = size();
    try {
      return keys.add(id, write).size() > before;
    } catch (IllegalArgumentException tooMany) {
      throw Refusal.LIMIT_EXCEEDED.of(String.valueOf(tooMany.getMessage()));
    }
  }

  /** A reused array is in the old generation, where each store pays the collector's barrier. */
  @SuppressWarnings("ReferenceEquality")
  private void setRowKey(int slot, @Nullable RowKey rest) {
    if (rowKeys[slot] != rest) {
      rowKeys[slot] = rest;
    }
  }
}

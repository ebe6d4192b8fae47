package io.qcc.store;

import io.qcc.api.Keys;
import io.qcc.store.core.TableHandle;
import io.qcc.store.table.RowKey;
import io.qcc.store.value.Cells;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The only {@link Rows}. That is an interface so that {@code Rows.writing(t, 1).reading(t, 2)} does
 * not compile: on a class it would call the static method, and drop the first row.
 */
final class RowSet implements Rows {
  /** Stands in {@link #rests} for one of a table's stripes. */
  static final RowKey STRIPE = new RowKey();

  /** A slot is the position of an id in here. */
  final Keys declared = Keys.create();

  // By slot: the table's number in the list below, and the key as a pair.
  int[] tableNumbers = new int[8];
  long[] cells = new long[8];
  @Nullable RowKey[] rests = new RowKey[8];

  Table[] tables = new Table[4];
  Reach[] reaches = new Reach[4];
  int tableCount;

  /** Changes with every change, so that a running transaction can notice. */
  int version;

  private long highestId = Long.MIN_VALUE;
  private long[] newIds = {};

  /** What may be done with a table beyond its declared rows. */
  enum Reach {
    ROWS,
    APPEND,
    WHOLE
  }

  static RowSet of(Rows rows) {
    return (RowSet) Objects.requireNonNull(rows, "rows");
  }

  static RowSet copyOf(Rows rows) {
    return new RowSet().addAll(rows);
  }

  @Override
  public Rows read(Table table, long key) {
    return add(table, key, false);
  }

  @Override
  public Rows read(Table table, Object key) {
    return add(table, table.keyLayout.keyOf(key), false);
  }

  @Override
  public Rows write(Table table, long key) {
    return add(table, key, true);
  }

  @Override
  public Rows write(Table table, Object key) {
    return add(table, table.keyLayout.keyOf(key), true);
  }

  @Override
  public Rows readAll(Table table, Iterable<?> keys) {
    keys.forEach(key -> read(table, key));
    return this;
  }

  @Override
  public Rows writeAll(Table table, Iterable<?> keys) {
    keys.forEach(key -> write(table, key));
    return this;
  }

  @Override
  public Rows add(Table table, long key, boolean write) {
    return table.takesAsCell(key)
        ? put(enlist(table), key, null, write)
        : add(table, table.keyLayout.keyOf(key), write);
  }

  @Override
  public Rows append(Table table) {
    if (table.keyLayout.hasKey()) {
      throw new IllegalArgumentException(
          "Table " + table + " has a key: declare the row to insert");
    }
    int number = enlist(table);
    reaches[number] = reaches[number] == Reach.WHOLE ? Reach.WHOLE : Reach.APPEND;
    version++;
    return this;
  }

  @Override
  public Rows whole(Table table) {
    int number = enlist(table);
    reaches[number] = Reach.WHOLE;
    for (int stripe = 0; stripe < TableHandle.STRIPES; stripe++) {
      put(number, TableHandle.stripeCell(stripe), STRIPE, true);
    }
    return this;
  }

  @Override
  public RowSet addAll(Rows more) {
    RowSet other = of(more);
    for (int slot = 0; slot < other.size(); slot++) {
      if (other.isRow(slot)) {
        int number = enlist(other.tables[other.tableNumbers[slot]]);
        put(number, other.cells[slot], other.rests[slot], other.declared.isWriteAt(slot));
      }
    }
    for (int number = 0; number < other.tableCount; number++) {
      if (other.reaches[number] == Reach.WHOLE) {
        whole(other.tables[number]);
      } else if (other.reaches[number] == Reach.APPEND) {
        append(other.tables[number]);
      }
    }
    return this;
  }

  @Override
  public Rows addAll(Table table, long[] keys, boolean[] written, int count) {
    Objects.checkFromIndexSize(0, count, Math.min(keys.length, written.length));
    int number = enlist(table);
    if (!table.hasIntegerKey || !haveNewIds(table.ref, keys, count)) {
      for (int i = 0; i < count; i++) {
        add(table, keys[i], written[i]);
      }
      return this;
    }
    int slot = size();
    version++;
    declared.addAll(newIds, written, count);
    highestId = newIds[count - 1];
    System.arraycopy(keys, 0, cells, slot, count);
    Arrays.fill(tableNumbers, slot, slot + count, number);
    for (int i = slot; i < slot + count; i++) {
      setRest(i, null);
    }
    return this;
  }

  @Override
  public Rows clear() {
    declared.clear();
    tableCount = 0;
    highestId = Long.MIN_VALUE;
    version++;
    return this;
  }

  void requireVersion(int expected) {
    if (version != expected) {
      throw new IllegalStateException("The declared rows were changed while their transaction ran");
    }
  }

  int size() {
    return declared.size();
  }

  @SuppressWarnings("ReferenceEquality")
  boolean isRow(int slot) {
    return rests[slot] != STRIPE;
  }

  /** Whether anything of a table is declared to be written or appended. */
  boolean writes(int number) {
    return reaches[number] != Reach.ROWS
        || IntStream.range(0, size())
            .anyMatch(slot -> tableNumbers[slot] == number && declared.isWriteAt(slot));
  }

  /** Returns a table's number, or -1. */
  int numberOf(TableHandle table) {
    return tableCount > 0 && tables[0].ref == table ? 0 : search(table);
  }

  private int search(TableHandle table) {
    for (int number = 0; number < tableCount; number++) {
      if (tables[number].ref == table) {
        return number;
      }
    }
    return -1;
  }

  boolean isAt(int slot, int number, long cell, @Nullable RowKey rest) {
    return cells[slot] == cell && tableNumbers[slot] == number && Objects.equals(rests[slot], rest);
  }

  /** Returns the slot, or -1. */
  int slotOf(int number, long cell, @Nullable RowKey rest) {
    for (long id = tables[number].ref.firstId + cell; ; id++) {
      int slot = declared.positionOf(id);
      if (slot < 0 || isAt(slot, number, cell, rest)) {
        return slot;
      }
    }
  }

  /** Whether a transaction on this set may do all that the other declares. */
  boolean covers(Rows other) {
    RowSet union = copyOf(this);
    long before = union.weight();
    return union.addAll(other).weight() == before;
  }

  /** Grows with everything that is added or raised. */
  private long weight() {
    return size()
        + IntStream.range(0, size()).filter(declared::isWriteAt).count()
        + IntStream.range(0, tableCount).map(number -> reaches[number].compareTo(Reach.ROWS)).sum();
  }

  /** Notes the keys' ids, and tells whether there is room and each is above all before it. */
  private boolean haveNewIds(TableHandle table, long[] keys, int count) {
    if (count == 0 || count > Math.min(cells.length, Keys.MAX_SIZE) - size()) {
      return false;
    }
    newIds = newIds.length < count ? new long[cells.length] : newIds;
    long last = highestId;
    for (int i = 0; i < count; i++) {
      long id = table.firstId + keys[i];
      if (id <= last || keys[i] == Cells.NULL) {
        return false;
      }
      newIds[i] = id;
      last = id;
    }
    return true;
  }

  private Rows add(Table table, RowKey key, boolean write) {
    return put(enlist(table), table.keyLayout.cellOf(key), table.keyLayout.restOf(key), write);
  }

  private int enlist(Table table) {
    int number = numberOf(table.ref);
    return number >= 0 ? number : enlistNew(table);
  }

  private int enlistNew(Table table) {
    if (tableCount > 0 && tables[0].database != table.database) {
      throw new IllegalArgumentException("Table " + table + " belongs to another store");
    } else if (tableCount == tables.length) {
      tables = Arrays.copyOf(tables, tableCount * 2);
      reaches = Arrays.copyOf(reaches, tableCount * 2);
    }
    int number = tableCount++;
    tables[number] = table;
    reaches[number] = Reach.ROWS;
    int stripe = (int) Thread.currentThread().getId() & (TableHandle.STRIPES - 1);
    put(number, TableHandle.stripeCell(stripe), STRIPE, false);
    return number;
  }

  private Rows put(int number, long cell, @Nullable RowKey rest, boolean write) {
    version++;
    int slot = size();
    // Two rows may have one id. The later then declares it, and the next free one too.
    for (long id = tables[number].ref.firstId + cell;
        declared.add(id, write).size() == slot;
        id++) {
      if (isAt(declared.positionOf(id), number, cell, rest)) {
        return this;
      }
    }
    if (slot == cells.length) {
      tableNumbers = Arrays.copyOf(tableNumbers, slot * 2);
      cells = Arrays.copyOf(cells, slot * 2);
      rests = Arrays.copyOf(rests, slot * 2);
    }
    tableNumbers[slot] = number;
    cells[slot] = cell;
    highestId = Math.max(highestId, declared.idAt(slot));
    setRest(slot, rest);
    return this;
  }

  @SuppressWarnings("ReferenceEquality")
  private void setRest(int slot, @Nullable RowKey rest) {
    if (rests[slot] != rest) { // a reused set is old, and a store would cost a write barrier
      rests[slot] = rest;
    }
  }
}

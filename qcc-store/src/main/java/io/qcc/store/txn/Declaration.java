package io.qcc.store.txn;

import io.qcc.api.Keys;
import io.qcc.api.keys.DeclaredKeys;
import io.qcc.store.core.Database;
import io.qcc.store.core.TableHandle;
import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.RowKey;
import io.qcc.store.txn.KeySlots.Mode;
import io.qcc.store.value.Cells;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The rows, {@link Prefixes} and tables that a transaction may touch, and the scheduler's keys for
 * them. Reusable, and not thread-safe.
 *
 * <p>Each table has a <i>table number</i>, in the order in which they were first named, and each
 * key has one of the {@link KeySlots}. A key may be refused, so a right is always added after the
 * keys that protect it.
 */
public final class Declaration {
  // These are the bits of a table's rights.
  private static final int READS_ROWS = 1;
  private static final int CHANGES_ROWS = 2;
  private static final int APPENDS = 4;
  private static final int READS_ALL = 8;
  private static final int WHOLE = 16;

  /** The table is held whole because its keys were too many, so it takes no more of them. */
  private static final int ESCALATED = 32;

  final KeySlots slots = new KeySlots();

  // These are by table number.
  private TableHandle[] tables = new TableHandle[4];
  private int[] rights = new int[4];
  private int tableCount;

  /** Null unless there is one, but for the empty prefix, which is among the rights. */
  private @Nullable Prefixes prefixes;

  /** Changes with every change, so that a running transaction can notice. */
  private int modCount;

  public Declaration() {
    ((DeclaredKeys) slots.keys).explainBy(new DeclarationLegend(this));
  }

  /** Adds a row whose key is one integer. */
  public void addRow(TableHandle table, long key, boolean write) {
    if (table.keyLayout.hasIntegerKey && key != Cells.NULL) {
      put(enlist(table, write), key, null, write ? Mode.WRITE : Mode.READ);
    } else {
      addRow(table, (Object) key, write);
    }
  }

  /** Adds a row whose key is a user's value, or a list of them. */
  public void addRow(TableHandle table, Object key, boolean write) {
    addKey(table, table.keyLayout.keyOf(key), write ? Mode.WRITE : Mode.READ);
  }

  /** Adds a row whose numbers are only added to. */
  public void addAccumulated(TableHandle table, Object key) {
    addKey(table, table.keyLayout.keyOf(key), Mode.ACCUMULATE);
  }

  /** Adds the first rows of an array. If their keys rise, they are copied and not searched for. */
  public void addRows(TableHandle table, long[] rows, boolean[] written, int count) {
    boolean anyWritten = false;
    for (int i = 0; i < count && !anyWritten; i++) {
      anyWritten = written[i];
    }
    int number = enlist(table, anyWritten);
    SequenceMarker.addForRows(this, number, rows, count);
    modCount++;
    if (!table.keyLayout.hasIntegerKey
        || !slots.tryPutRising(number, table.keyBase, rows, written, count)) {
      for (int i = 0; i < count; i++) {
        addRow(table, rows[i], written[i]);
      }
    }
  }

  /** Adds all rows whose keys start with some of a user's values. */
  public void addPrefix(TableHandle table, List<?> leading, boolean write) {
    addPrefix(table, table.keyLayout.prefixOf(leading), write);
  }

  public void addAppend(TableHandle table) {
    if (table.keyLayout.hasKey() && !table.keyLayout.generatesKeys) {
      throw Refusal.INVALID_ARGUMENT.of(
          table.name, "Table " + table.name + " has a key: declare the row to insert");
    }
    int number = enlist(table, true);
    SequenceMarker.addForAppend(this, number);
    grant(number, APPENDS);
  }

  public void addWhole(TableHandle table) {
    int number = enlist(table, true);
    TableStripes.putAll(this, number, false, Mode.WRITE);
    TableStripes.putAll(this, number, true, Mode.WRITE);
    grant(number, WHOLE);
  }

  /** Adds all that another declares, and returns this. */
  public Declaration addAll(Declaration other) {
    addAllBut(other, -1);
    return this;
  }

  public void clear() {
    slots.clear();
    tableCount = 0;
    if (prefixes != null) { // A store of null too would pay the collector's barrier.
      prefixes = null;
    }
    modCount++;
  }

  /** Whether anything of a table is declared to be written, accumulated or appended. */
  public boolean writes(TableHandle table) {
    int number = numberOf(table);
    return number >= 0 && has(number, CHANGES_ROWS);
  }

  /** Whether no other transaction can change any row of a table in this one's turn. */
  public boolean holdsAllRows(TableHandle table) {
    int number = numberOf(table);
    return number >= 0 && has(number, READS_ALL | WHOLE);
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

  /** Whether a key or a prefix lies within a prefix or a table that was declared for this use. */
  boolean spans(int number, RowKey key, boolean write) {
    return has(number, write ? WHOLE : READS_ALL | WHOLE)
        || (prefixes != null && prefixes.cover(number, key, write));
  }

  /** Whether it has a prefix or a table, whose rows are read only as the body goes. */
  boolean hasSpans() {
    return prefixes != null
        || IntStream.range(0, tableCount).anyMatch(number -> has(number, READS_ALL | WHOLE));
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
    return slots.keys;
  }

  /** Returns the number of slots. */
  int size() {
    return slots.size();
  }

  int tableCount() {
    return tableCount;
  }

  TableHandle table(int number) {
    return tables[number];
  }

  @Nullable Prefixes prefixes() {
    return prefixes;
  }

  boolean mayAppend(int number) {
    return has(number, APPENDS | WHOLE);
  }

  /** Whether any row of the table may be read and written. */
  boolean isWhole(int number) {
    return has(number, WHOLE);
  }

  boolean holdsWhole(TableHandle table) {
    int number = numberOf(table);
    return number >= 0 && isWhole(number);
  }

  /** Whether a body may draw keys, which it can do only in its turn. */
  boolean mayGenerateKeys() {
    return IntStream.range(0, tableCount)
        .anyMatch(number -> mayAppend(number) && tables[number].keyLayout.generatesKeys);
  }

  /** Returns a table's number, or -1. */
  int numberOf(TableHandle table) {
    return tableCount > 0 && tables[0] == table ? 0 : search(table);
  }

  /** Whether a slot's own key is written. A row may be writable without that: see mayWrite. */
  boolean isWrite(int slot) {
    return slots.isWrite(slot);
  }

  /** As in the scheduler, a row that is both read and accumulated is written. */
  boolean mayWrite(int slot) {
    return isWrite(slot)
        || spans(slots.tableNumberOf(slot), slots.keyOf(slot), !slots.keys.isAccumulateAt(slot));
  }

  /** Whether a slot is that of a row which others may be accumulating in this one's turn. */
  boolean isAccumulate(int slot) {
    return slots.mayAccumulate()
        && slot < size()
        && slots.keys.isAccumulateAt(slot)
        && slots.isRow(slot)
        && (prefixes == null
            ? !has(slots.tableNumberOf(slot), READS_ALL | WHOLE)
            : !mayWrite(slot));
  }

  /** Returns the slot of a row, or -1. */
  int slotOf(int number, long code, @Nullable RowKey rest) {
    return slots.slotOf(number, tables[number].keyBase, code, rest);
  }

  /**
   * Adds the row of a key whose draw is open. No appender can be given that key, so unlike others
   * that are not settled, it needs no {@link SequenceMarker}.
   */
  void addDrawn(TableHandle table, long key) {
    putKey(enlist(table, true), key, null, Mode.WRITE);
  }

  void addKey(TableHandle table, RowKey key, Mode mode) {
    int number = enlist(table, mode != Mode.READ);
    Prefixes.markShorter(this, number, key, mode != Mode.READ);
    put(number, table.keyLayout.codeOf(key), table.keyLayout.restOf(key), mode);
  }

  void addPrefix(TableHandle table, RowKey prefix, boolean write) {
    if (prefix.length() == 0 && write) {
      addWhole(table);
    } else if (prefix.length() == 0) {
      int number = enlist(table, false);
      TableStripes.putAll(this, number, true, Mode.ACCUMULATE);
      grant(number, READS_ALL);
    } else if (prefix.length() == table.keyLayout.keyColumns.length) {
      addKey(table, prefix, write ? Mode.WRITE : Mode.READ);
    } else {
      int number = enlist(table, write);
      Prefixes.markShorter(this, number, prefix, write);
      putMarker(number, Prefixes.codeOf(prefix, true), write ? Mode.WRITE : Mode.ACCUMULATE);
      if (write) {
        putMarker(number, Prefixes.codeOf(prefix, false), Mode.WRITE);
      }

      prefixes = prefixes == null ? new Prefixes() : prefixes;
      prefixes.add(number, prefix, write);
    }
  }

  /**
   * Adds all that another declares, but takes one of its tables whole, unless that is -1. The
   * tables come first, so that a copy has the same table numbers.
   */
  void addAllBut(Declaration other, int escalated) {
    for (int number = 0; number < other.tableCount; number++) {
      TableHandle table = other.tables[number];
      int own = enlist(table, other.has(number, CHANGES_ROWS));
      if (number == escalated || other.has(number, READS_ALL | WHOLE)) {
        addPrefix(table, new RowKey(), number == escalated || other.isWhole(number));
      }
      if (other.has(number, APPENDS)) {
        SequenceMarker.addForAppend(this, own);
      }
      grant(own, other.rights[number] | (number == escalated ? ESCALATED : 0));
    }
    for (int slot = 0; slot < other.size(); slot++) {
      TableHandle table = other.tables[other.slots.tableNumberOf(slot)];
      if (other.slots.restOf(slot) == null) {
        put(numberOf(table), other.slots.codes()[slot], null, other.slots.modeOf(slot));
      } else if (other.slots.isRow(slot)) {
        addKey(table, other.slots.keyOf(slot), other.slots.modeOf(slot));
      }
    }
    if (other.prefixes != null) {
      other
          .prefixes
          .all()
          .forEach(
              (name, write) -> addPrefix(other.tables[name.tableNumber()], name.prefix(), write));
    }
  }

  private boolean has(int number, int anyOf) {
    return (rights[number] & anyOf) != 0;
  }

  private void grant(int number, int more) {
    rights[number] |= more;
    modCount++;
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
        + IntStream.range(0, tableCount).map(number -> rights[number] & ~READS_ROWS).sum();
  }

  /** Returns the table's number. The writers' stripe serves a reader too. */
  private int enlist(TableHandle table, boolean changes) {
    int number = numberOf(table);
    if (number < 0) {
      number = enlistNew(table);
    }
    if (!has(number, changes ? CHANGES_ROWS : READS_ROWS | CHANGES_ROWS)) {
      putMarker(number, TableStripes.codeOf(TableStripes.ofCurrentThread(), changes), Mode.READ);
      rights[number] |= changes ? CHANGES_ROWS : READS_ROWS;
    }
    return number;
  }

  private int enlistNew(TableHandle table) {
    if (tableCount > 0 && tables[0].database != table.database) {
      throw Refusal.INVALID_ARGUMENT.of(
          table.name, "Table " + table.name + " belongs to another store");
    } else if (tableCount == tables.length) {
      rights = Arrays.copyOf(rights, tableCount * 2);
      tables = Arrays.copyOf(tables, tableCount * 2);
    }
    int number = tableCount++;
    if (tables[number] != table) { // The same reference again would pay the collector's barrier.
      tables[number] = table;
    }
    rights[number] = 0;
    return number;
  }

  void putMarker(int number, long code, Mode mode) {
    put(number, code, KeySlots.MARKER, mode);
  }

  private void put(int number, long code, @Nullable RowKey rest, Mode mode) {
    if (rest == null) {
      SequenceMarker.addForRow(this, number, code);
    }
    putKey(number, code, rest, mode);
  }

  private void putKey(int number, long code, @Nullable RowKey rest, Mode mode) {
    modCount++;
    while (!has(number, ESCALATED)
        && !slots.tryPut(number, tables[number].keyBase, code, rest, mode)) {
      Escalation.makeRoomIn(this);
    }
  }
}

package io.qcc.store;

import io.qcc.store.Copies.Reached;
import io.qcc.store.core.TableHandle;
import io.qcc.store.failure.ConstraintException;
import io.qcc.store.page.Pager;
import io.qcc.store.table.Layout;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.RowKey;
import java.util.HashMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One run of a body: its private copy of what it declared, with its own writes. For that body's
 * thread only. To touch anything else throws {@link IllegalStateException}, which names it.
 */
public final class Workspace {
  private final RowSet rows;
  private final int rowsVersion;
  private final Copies copies;
  private final boolean tentative;

  /** The body's thread, and null once it has ended. Any other thread reads one or the other. */
  private @Nullable Thread owner = Thread.currentThread();

  /** Bodies mostly take their rows in the declared order. */
  private int likelySlot = 1;

  Workspace(RowSet rows, Copies copies, boolean tentative) {
    this.rows = rows;
    this.rowsVersion = rows.version;
    this.copies = copies;
    this.tentative = tentative;
  }

  /**
   * {@return a row}
   *
   * @param table its table
   * @param key its key
   * @throws IllegalStateException if it does not exist
   */
  public Row get(Table table, long key) {
    return existing(
        table, table.takesAsCell(key) ? slotOf(table.ref, key, null) : slotOf(table, key));
  }

  /**
   * {@return a row}
   *
   * @param table its table
   * @param key its key
   * @throws IllegalStateException if it does not exist
   */
  public Row get(Table table, Object key) {
    return existing(table, slotOf(table, key));
  }

  /**
   * {@return a row, or nothing if it does not exist}
   *
   * @param table its table
   * @param key its key
   */
  public Optional<Row> find(Table table, Object key) {
    int slot = slotOf(table, key);
    return copies.present[slot] ? Optional.of(new Row(this, table.ref, slot)) : Optional.empty();
  }

  /**
   * {@return a new row, with NULL in all but its key}
   *
   * @param table its table
   * @param key its key
   * @throws ConstraintException if it exists
   */
  public Row insert(Table table, Object key) {
    int slot = slotOf(table, key);
    if (copies.present[slot]) {
      throw new ConstraintException("There is already a " + describe(slot));
    }
    return upsert(table, slot);
  }

  /**
   * {@return a row, which is first inserted if it does not exist}
   *
   * @param table its table
   * @param key its key
   */
  public Row upsert(Table table, Object key) {
    return upsert(table, slotOf(table, key));
  }

  /**
   * {@return a new row of NULLs}
   *
   * @param table a table with no key
   */
  public Row append(Table table) {
    int number = numberOf(table.ref);
    if (number < 0 || rows.reaches[number] == RowSet.Reach.ROWS || table.keyLayout.hasKey()) {
      throw new IllegalStateException(
          table.keyLayout.hasKey()
              ? "Table " + table + " has a key: use insert"
              : "The transaction did not declare that it appends to table " + table);
    }
    return upsert(table, copies.addSlot(number));
  }

  /**
   * {@return all the rows of a table, in the order of their keys, or else of their values} Each is
   * copied, so for large tables use SQL.
   *
   * @param table a table that was declared whole
   */
  public List<Row> scan(Table table) {
    int number = numberOf(table.ref);
    if (number < 0 || rows.reaches[number] != RowSet.Reach.WHOLE) {
      throw new IllegalStateException("The transaction did not declare the whole table " + table);
    }
    IntStream.range(0, copies.states[number].end()).forEach(at -> reach(table, number, at));
    return IntStream.range(0, copies.size())
        .filter(slot -> copies.tableNumbers[slot] == number)
        .filter(slot -> copies.present[slot])
        .boxed()
        .sorted(copies::compare)
        .map(slot -> new Row(this, table.ref, slot))
        .toList();
  }

  /**
   * Reads an integer of many rows, as {@code get(table, key).getLong(column)} does. Keys that count
   * up are faster so.
   *
   * @param column a column of a table
   * @param keys a key for each row
   * @param values takes a value for each row
   * @param count how many rows
   */
  public void getLongs(Column column, long[] keys, long[] values, int count) {
    Objects.checkFromIndexSize(0, count, Math.min(keys.length, values.length));
    requireOpen();
    boolean fast = Run.serves(rows, copies, column);
    int done = 0;
    while (done < count) {
      done = fast ? Run.read(rows, copies, column.number, keys, values, done, count) : done;
      if (done < count) {
        values[done] = get(column.owner, keys[done]).getLong(column);
        done++;
      }
    }
  }

  /**
   * Sets an integer of many rows, as {@code get(table, key).setLong(column, value)} does. Keys that
   * count up are faster so.
   *
   * @param column a column of a table
   * @param keys a key for each row
   * @param values a value for each row
   * @param count how many rows
   */
  public void setLongs(Column column, long[] keys, long[] values, int count) {
    Objects.checkFromIndexSize(0, count, Math.min(keys.length, values.length));
    requireOpen();
    boolean fast = Run.serves(rows, copies, column) && !column.isKey;
    int done = 0;
    while (done < count) {
      done = fast ? Run.write(rows, copies, column.number, keys, values, done, count) : done;
      if (done < count) {
        get(column.owner, keys[done]).setLong(column, values[done]);
        done++;
      }
    }
  }

  /** {@return whether this run of the body is ahead of its turn, and so may be discarded} */
  public boolean isTentative() {
    return tentative;
  }

  <X extends Throwable> void run(Body<X> body) throws X {
    try {
      body.run(this);
      requireOpen();
    } finally {
      owner = null;
    }
  }

  boolean hasWritten() {
    return copies.changedCount > 0;
  }

  Copies readable(int slot) {
    requireOpen();
    if (!copies.present[slot]) {
      throw new IllegalStateException("The transaction has deleted " + describe(slot));
    }
    return copies;
  }

  Copies writable(int slot) {
    requireOpen();
    if (slot < rows.size()
        && !rows.declared.isWriteAt(slot)
        && rows.reaches[copies.tableNumbers[slot]] != RowSet.Reach.WHOLE) {
      throw new IllegalStateException(
          "The transaction declared " + describe(slot) + " as read only");
    }
    return copies;
  }

  /** Returns the slot of a row that the transaction may touch. */
  int slotOf(TableHandle table, long cell, @Nullable RowKey rest) {
    int number = numberOf(table);
    int likely = likelySlot;
    int slot =
        likely < rows.size() && rows.isAt(likely, number, cell, rest)
            ? likely
            : search(table, number, cell, rest);
    likelySlot = slot + 1;
    return slot;
  }

  private int search(TableHandle table, int number, long cell, @Nullable RowKey rest) {
    int slot = number < 0 ? -1 : rows.slotOf(number, cell, rest);
    return slot >= 0 ? slot : undeclared(table, number, cell, rest);
  }

  private int slotOf(Table table, Object key) {
    RowKey converted = table.keyLayout.keyOf(key);
    return slotOf(table.ref, table.keyLayout.cellOf(converted), table.keyLayout.restOf(converted));
  }

  private int undeclared(TableHandle table, int number, long cell, @Nullable RowKey rest) {
    if (number < 0 || rows.reaches[number] != RowSet.Reach.WHOLE) {
      throw new IllegalStateException(
          "The transaction did not declare " + table.state().layout.describe(cell, rest));
    }
    return reached(new Reached(number, cell, rest), slot -> copies.fetch(slot, cell, rest));
  }

  private void reach(Table table, int number, int rowId) {
    LiveTable state = copies.states[number];
    Pager pager = table.database.pager;
    pager.evictIfOverBudget();
    if (state.layout.hasKey()) {
      // A free row id holds NULL in every column, and so has no key.
      RowKey key = pager.reading(() -> state.keyAt(rowId, state.layout.keyColumns));
      if (key != null) {
        slotOf(table.ref, state.layout.cellOf(key), state.layout.restOf(key));
      }
    } else if (pager.reading(() -> state.isLive(rowId))) {
      reached(new Reached(number, rowId, null), slot -> copies.fetchAt(slot, rowId));
    }
  }

  private int reached(Reached row, IntConsumer fetch) {
    copies.reached = copies.reached == null ? new HashMap<>() : copies.reached;
    return copies.reached.computeIfAbsent(
        row,
        absent -> {
          int slot = copies.addSlot(row.table());
          Pager pager = rows.tables[row.table()].database.pager;
          pager.evictIfOverBudget();
          pager.read(() -> fetch.accept(slot));
          return slot;
        });
  }

  private Row existing(Table table, int slot) {
    if (!copies.present[slot]) {
      throw new IllegalStateException("There is no " + describe(slot));
    }
    return new Row(this, table.ref, slot);
  }

  private Row upsert(Table table, int slot) {
    if (!writable(slot).present[slot]) {
      copies.insert(slot);
    }
    return new Row(this, table.ref, slot);
  }

  private int numberOf(TableHandle table) {
    requireOpen();
    return rows.numberOf(table);
  }

  private void requireOpen() {
    if (owner != Thread.currentThread()) {
      throw new IllegalStateException(
          "The transaction has ended, or is another thread's: use it and its rows only inside its body");
    }
    rows.requireVersion(rowsVersion);
  }

  private String describe(int slot) {
    Layout layout = copies.stateOf(slot).layout;
    RowKey key = layout.hasKey() ? copies.keyIn(slot, layout.keyColumns) : null;
    return key == null ? "a row of table " + layout.name() : layout.describe(key);
  }
}

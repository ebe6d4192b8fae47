package io.qcc.store;

import io.qcc.api.Keys;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The rows that a transaction declares, whether or not they exist yet. Mutable and reusable, but
 * not while a transaction that uses it runs. A row named twice counts once, and a write outranks a
 * read.
 */
public final class Rows {
  /** A row's slot is the position of its id in here. */
  final Keys declared = new Keys();

  Table[] tables = new Table[4];
  long[] keys = new long[4];
  @Nullable Store store;

  /** The most columns in any of the tables. */
  int width;

  /** Changes with every change, so that a running transaction can notice. */
  int version;

  /** Makes an empty set. */
  public Rows() {}

  /**
   * {@return a new set of rows to write}
   *
   * @param table their table
   * @param keys their keys
   */
  public static Rows writing(Table table, long... keys) {
    Rows rows = new Rows();
    for (long key : keys) {
      rows.write(table, key);
    }
    return rows;
  }

  /**
   * Adds a row to read.
   *
   * @param table its table
   * @param key its key
   * @return this set
   */
  public Rows read(Table table, long key) {
    return add(table, key, false);
  }

  /**
   * Adds a row to write.
   *
   * @param table its table
   * @param key its key
   * @return this set
   */
  public Rows write(Table table, long key) {
    return add(table, key, true);
  }

  /**
   * Empties the set.
   *
   * @return this set
   */
  public Rows clear() {
    declared.clear();
    store = null;
    width = 0;
    version++;
    return this;
  }

  /**
   * Adds a row to read or to write.
   *
   * @param table its table
   * @param key its key
   * @param write whether it is written
   * @return this set
   */
  public Rows add(Table table, long key, boolean write) {
    if (table.store != store) {
      adopt(table);
    }
    version++;
    int slot = size();
    // Rows of two tables may have one id. The later then declares it and the next free one too.
    for (long id = table.idOf(key); declared.add(id, write).size() == slot; id++) {
      if (isAt(declared.positionOf(id), table, key)) {
        return this;
      }
    }
    if (slot == keys.length) {
      tables = Arrays.copyOf(tables, slot * 2);
      keys = Arrays.copyOf(keys, slot * 2);
    }
    // A reused set is old, and storing a reference in it would cost a write barrier.
    if (tables[slot] != table) {
      tables[slot] = table;
    }
    keys[slot] = key;
    width = Math.max(width, table.columns.length);
    return this;
  }

  void requireUnchanged(int knownVersion) {
    if (version != knownVersion) {
      throw new IllegalStateException("The declared rows were changed while their transaction ran");
    }
  }

  int size() {
    return declared.size();
  }

  boolean isAt(int slot, Table table, long key) {
    return slot < size() && keys[slot] == key && tables[slot] == table;
  }

  /** Returns the slot, or -1. */
  int slotOf(Table table, long key) {
    for (long id = table.idOf(key); ; id++) {
      int slot = declared.positionOf(id);
      if (slot < 0 || isAt(slot, table, key)) {
        return slot;
      }
    }
  }

  private void adopt(Table table) {
    if (store != null) {
      throw new IllegalArgumentException("Table " + table + " belongs to another store");
    }
    store = table.store;
  }
}

package io.qcc.store;

import java.util.Arrays;

/**
 * What a transaction declares: rows, whether or not they exist yet, and tables. Mutable and
 * reusable, but not while a transaction that uses it runs. A row named twice counts once, and a
 * write outranks a read. A key of several columns is a {@link java.util.List}. A {@code byte[]} is
 * one key, and is copied; no other array is a key.
 *
 * <p>Only QCC implements this, and later releases may add methods.
 */
public sealed interface Rows permits RowSet {
  /** {@return a new, empty set} */
  static Rows create() {
    return new RowSet();
  }

  /**
   * {@return a new set of rows to write}
   *
   * @param table their table
   * @param keys a key for each row
   */
  static Rows writing(Table table, Object... keys) {
    return create().writeAll(table, Arrays.asList(keys));
  }

  /**
   * {@return a new set of rows to read}
   *
   * @param table their table
   * @param keys a key for each row
   */
  static Rows reading(Table table, Object... keys) {
    return create().readAll(table, Arrays.asList(keys));
  }

  /**
   * Adds a row to read.
   *
   * @param table its table
   * @param key its key
   * @return this set
   */
  Rows read(Table table, long key);

  /**
   * Adds a row to read.
   *
   * @param table its table
   * @param key its key
   * @return this set
   */
  Rows read(Table table, Object key);

  /**
   * Adds a row to insert, update or delete.
   *
   * @param table its table
   * @param key its key
   * @return this set
   */
  Rows write(Table table, long key);

  /**
   * Adds a row to insert, update or delete.
   *
   * @param table its table
   * @param key its key
   * @return this set
   */
  Rows write(Table table, Object key);

  /**
   * Adds rows to read.
   *
   * @param table their table
   * @param keys a key for each row
   * @return this set
   */
  Rows readAll(Table table, Iterable<?> keys);

  /**
   * Adds rows to insert, update or delete.
   *
   * @param table their table
   * @param keys a key for each row
   * @return this set
   */
  Rows writeAll(Table table, Iterable<?> keys);

  /**
   * Adds a row to read or to write.
   *
   * @param table its table
   * @param key its key
   * @param write whether it is written
   * @return this set
   */
  Rows add(Table table, long key, boolean write);

  /**
   * Adds a row whose numbers the body adds to, without looking at it. Those who do so do not wait
   * for each other. A row that is also declared to be read counts as written.
   *
   * @param table its table
   * @param key its key
   * @return this set
   */
  Rows accumulate(Table table, Object key);

  /**
   * Adds all rows, present or not, whose keys start with some values, to read. No row can appear
   * among them or leave while the body runs. With no values, it is a shared lock on the table.
   *
   * @param table their table
   * @param leading the values of the key's first columns
   * @return this set
   */
  Rows readPrefix(Table table, Object... leading);

  /**
   * Adds all rows, present or not, whose keys start with some values, to insert, update or delete.
   * With no values, it is the same as {@link #whole}.
   *
   * @param table their table
   * @param leading the values of the key's first columns
   * @return this set
   */
  Rows writePrefix(Table table, Object... leading);

  /**
   * Adds a table to append to, which has no key or generates its keys. Appenders do not wait for
   * each other.
   *
   * @param table the table
   * @return this set
   */
  Rows append(Table table);

  /**
   * Adds a whole table, to scan and to write at will. It excludes all other users of the table.
   *
   * @param table the table
   * @return this set
   */
  Rows whole(Table table);

  /**
   * Adds all that another set declares.
   *
   * @param other the other set
   * @return this set
   */
  Rows addAll(Rows other);

  /**
   * Adds the first rows of an array, each to read or to write. Keys in rising order are the
   * fastest.
   *
   * @param table their table
   * @param keys a key for each row
   * @param written for each, whether it is written
   * @param count how many
   * @return this set
   */
  Rows addAll(Table table, long[] keys, boolean[] written, int count);

  /**
   * Empties the set.
   *
   * @return this set
   */
  Rows clear();
}

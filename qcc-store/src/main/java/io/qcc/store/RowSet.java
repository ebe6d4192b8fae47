package io.qcc.store;

import io.qcc.store.txn.Declaration;
import java.util.Arrays;
import java.util.Objects;

/**
 * The only {@link Rows}. That is an interface so that {@code Rows.writing(t, 1).reading(t, 2)} does
 * not compile: on a class it would call the static method, and drop the first row.
 */
final class RowSet implements Rows {
  private final Declaration declared = new Declaration();

  static Declaration declarationOf(Rows rows) {
    return ((RowSet) Objects.requireNonNull(rows, "rows")).declared;
  }

  @Override
  public Rows read(Table table, long key) {
    return add(table, key, false);
  }

  @Override
  public Rows read(Table table, Object key) {
    declared.addRow(table.handle, key, false);
    return this;
  }

  @Override
  public Rows write(Table table, long key) {
    return add(table, key, true);
  }

  @Override
  public Rows write(Table table, Object key) {
    declared.addRow(table.handle, key, true);
    return this;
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
    declared.addRow(table.handle, key, write);
    return this;
  }

  @Override
  public Rows accumulate(Table table, Object key) {
    declared.addAccumulated(table.handle, key);
    return this;
  }

  @Override
  public Rows readPrefix(Table table, Object... leading) {
    declared.addPrefix(table.handle, Arrays.asList(leading), false);
    return this;
  }

  @Override
  public Rows writePrefix(Table table, Object... leading) {
    declared.addPrefix(table.handle, Arrays.asList(leading), true);
    return this;
  }

  @Override
  public Rows append(Table table) {
    declared.addAppend(table.handle);
    return this;
  }

  @Override
  public Rows whole(Table table) {
    declared.addWhole(table.handle);
    return this;
  }

  @Override
  public Rows addAll(Rows other) {
    declared.addAll(declarationOf(other));
    return this;
  }

  @Override
  public Rows addAll(Table table, long[] keys, boolean[] written, int count) {
    Objects.checkFromIndexSize(0, count, Math.min(keys.length, written.length));
    declared.addRows(table.handle, keys, written, count);
    return this;
  }

  @Override
  public Rows clear() {
    declared.clear();
    return this;
  }
}

package io.qcc.store;

import io.qcc.store.core.Catalog;
import io.qcc.store.core.TableHandle;
import io.qcc.store.plan.IndexDefinition;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.session.Session;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.sqlstate.Spelling;
import io.qcc.store.table.Layout;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A table of a store. It follows a rename, and stays valid until the table is dropped or gets
 * another key. Thread-safe.
 */
public final class Table {
  final TableHandle handle;
  private final Session session;

  Table(Session session, TableHandle handle) {
    this.session = session;
    this.handle = handle;
  }

  /** {@return its present name} */
  public String name() {
    return handle.name;
  }

  /** {@return its present schema} */
  public Schema schema() {
    return handle.state().layout.schema;
  }

  /**
   * {@return the column of this name}
   *
   * @param name the name, in any letter case
   * @throws IllegalArgumentException if there is none
   */
  public Column column(String name) {
    Layout layout = handle.state().layout;
    Schema schema = layout.schema;
    int number = schema.indexOf(name);
    if (number < 0) {
      List<String> names = schema.columns().stream().map(Schema.Field::name).toList();
      throw Refusal.UNDEFINED_COLUMN.of(
          name(), "Table " + this + " has no column " + name + Spelling.suggest(name, names));
    }
    return new Column(this, layout, number);
  }

  /**
   * {@return the columns of each index that CREATE INDEX has made on it, by the index's name} Those
   * that serve its key and its UNIQUE constraints are left out: see {@link Schema#constraints}.
   *
   * @throws IllegalStateException if the table has been dropped, or has got another key
   */
  public Map<String, List<String>> indexes() {
    Catalog catalog = handle.database.catalog();
    Schema schema = handle.descriptorIn(catalog).layout().schema;
    Map<String, List<String>> indexes = new LinkedHashMap<>();
    for (IndexDefinition index : session.bound(catalog).indexesOn(schema.name())) {
      indexes.put(
          index.name(),
          index.columns().stream().map(column -> schema.columns().get(column).name()).toList());
    }
    return Collections.unmodifiableMap(indexes);
  }

  /**
   * Adds a column, which holds NULL in the rows that there are. It waits for the whole table.
   *
   * @param name its name
   * @param type its type
   * @return the column
   */
  public Column addColumn(String name, Type type) {
    session.addColumn(handle, new Schema.Field(name, type));
    return column(name);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Table table && table.handle == handle;
  }

  @Override
  public int hashCode() {
    return handle.hashCode();
  }

  @Override
  public String toString() {
    return handle.name;
  }
}

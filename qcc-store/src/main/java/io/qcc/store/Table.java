package io.qcc.store;

import io.qcc.store.core.Database;
import io.qcc.store.core.Spelling;
import io.qcc.store.core.TableHandle;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.table.Layout;
import io.qcc.store.value.Cells;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A table of a store. It stays valid until the table is dropped. Thread-safe. */
public final class Table {
  final Database database;
  final TableHandle ref;
  final Layout keyLayout;
  final boolean hasIntegerKey;

  private final Store store;

  Table(Store store, TableHandle ref) {
    this.store = store;
    this.database = store.database;
    this.ref = ref;
    this.keyLayout = ref.keyLayout;
    this.hasIntegerKey =
        keyLayout.hasCellKey && keyLayout.types[keyLayout.keyColumns[0]].equals(Type.INTEGER);
  }

  /** {@return its name} */
  public String name() {
    return ref.name;
  }

  /** {@return its present schema} */
  public Schema schema() {
    return ref.state().layout.schema;
  }

  /**
   * {@return the column of this name}
   *
   * @param name the name, in any letter case
   * @throws IllegalArgumentException if there is none
   */
  public Column column(String name) {
    Schema schema = schema();
    int number = schema.indexOf(name);
    if (number < 0) {
      List<String> names = schema.columns().stream().map(Schema.Field::name).toList();
      throw new IllegalArgumentException(
          "Table " + this + " has no column " + name + Spelling.suggest(name, names));
    }
    return new Column(this, number, schema.columns().get(number));
  }

  /**
   * Adds a column, which holds NULL in the rows that there are. It waits for the whole table.
   *
   * @param name its name
   * @param type its type
   * @return the column
   */
  public Column addColumn(String name, Type type) {
    store.addColumn(schema().name(), name, type);
    return column(name);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Table table && table.ref == ref;
  }

  @Override
  public int hashCode() {
    return ref.hashCode();
  }

  @Override
  public String toString() {
    return ref.name;
  }

  /** Whether a {@code long} key is its own cell. */
  boolean takesAsCell(long key) {
    return hasIntegerKey && key != Cells.NULL;
  }
}

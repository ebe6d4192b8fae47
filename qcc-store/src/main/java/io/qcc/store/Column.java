package io.qcc.store;

import io.qcc.store.core.TableHandle;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Cells;
import org.jspecify.annotations.Nullable;

/** A column of a table. Immutable. */
public final class Column {
  final Table owner;
  final TableHandle table;
  final int number;
  final Type type;
  final boolean isKey;
  final boolean isInteger;
  final boolean holdsObjects;
  private final String name;

  Column(Table table, int number, Schema.Field field) {
    this.owner = table;
    this.table = table.handle;
    this.number = number;
    this.type = field.type();
    this.isKey = table.handle.keyLayout.isKey(number);
    this.isInteger = type.equals(Type.INTEGER);
    this.holdsObjects = Cells.isObject(type);
    this.name = field.name();
  }

  /** {@return its name} */
  public String name() {
    return name;
  }

  /** {@return its type} */
  public Type type() {
    return type;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Column column && column.table == table && column.number == number;
  }

  @Override
  public int hashCode() {
    return 31 * table.hashCode() + number;
  }

  @Override
  public String toString() {
    return table.name + "." + name;
  }

  IllegalArgumentException notIn(TableHandle other) {
    return Refusal.UNDEFINED_COLUMN.of(
        other.name,
        "Column "
            + this
            + " is not in this row of table "
            + other.name
            + (other.name.equalsIgnoreCase(table.name)
                ? ", but in another table of that name"
                : ""));
  }
}

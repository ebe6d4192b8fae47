package io.qcc.store;

import io.qcc.store.core.TableHandle;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.ColumnIds;
import io.qcc.store.table.Layout;
import io.qcc.store.value.Cells;
import org.jspecify.annotations.Nullable;

/**
 * A column of a table. It stays valid when it or its table is renamed, and when other columns come
 * and go. Once it is dropped or has another type, using it throws {@link IllegalArgumentException}.
 * Thread-safe.
 */
public final class Column {
  final Table owner;
  final TableHandle table;
  final Type type;
  final boolean isKey;
  final boolean isInteger;
  final boolean holdsObjects;

  // The layout in which it was looked up, and its number and id there.
  private final Layout home;
  private final int number;
  private final int id;

  Column(Table table, Layout home, int number) {
    this.owner = table;
    this.table = table.handle;
    this.home = home;
    this.number = number;
    this.id = home.columnIds.idOf(number);
    this.type = home.types[number];
    this.isKey = home.isKey(number);
    this.isInteger = type.equals(Type.INTEGER);
    this.holdsObjects = Cells.isObject(type);
  }

  /** {@return its present name} If it has been dropped, that is the one it was looked up by. */
  public String name() {
    Layout newest = table.keyLayout;
    int now = newest.columnIds.numberOf(id);
    return now == ColumnIds.ABSENT
        ? home.schema.columns().get(number).name()
        : newest.schema.columns().get(now).name();
  }

  /** {@return its type, as it was when the column was looked up} */
  public Type type() {
    return type;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Column column
        && column.table == table
        && column.id == id
        && column.type.equals(type);
  }

  @Override
  public int hashCode() {
    return 31 * table.hashCode() + id;
  }

  @Override
  public String toString() {
    return table.name + "." + name();
  }

  /**
   * Returns its number in the layout of the row at hand, or throws if it is not there with its
   * type. The row's own layout decides, and not the table's newest: a snapshot, or a body that runs
   * ahead of its turn, may have the row from before a migration.
   */
  int numberIn(Layout layout) {
    return layout == home ? number : findIn(layout);
  }

  /** Whether the layout is one that its table had before this column was added. */
  boolean isNewerThan(Layout layout) {
    return layout.columnIds.isOfSameTable(home.columnIds) && layout.columnIds.isAddedLater(id);
  }

  private int findIn(Layout layout) {
    int found =
        layout.columnIds.isOfSameTable(home.columnIds)
            ? layout.columnIds.numberOf(id)
            : ColumnIds.ABSENT;
    if (found == ColumnIds.ABSENT || !type.equals(layout.types[found])) {
      throw misfit(layout, found);
    }
    return found;
  }

  private IllegalArgumentException misfit(Layout layout, int found) {
    String other = layout.name();
    if (found != ColumnIds.ABSENT) {
      return Refusal.TYPE_MISMATCH.of(
          other,
          "Column "
              + this
              + " was looked up as "
              + type
              + ", but in this row it is "
              + layout.types[found]
              + ": look it up again after a change of its type");
    } else if (layout.columnIds.isOfSameTable(home.columnIds) && !isNewerThan(layout)) {
      return Refusal.UNDEFINED_COLUMN.of(other, "Column " + this + " has been dropped");
    }
    boolean isNamesake = other.equalsIgnoreCase(table.name) && !isNewerThan(layout);
    return Refusal.UNDEFINED_COLUMN.of(
        other,
        "Column "
            + this
            + " is not in this row of table "
            + other
            + (isNamesake ? ", but in another table of that name" : ""));
  }
}

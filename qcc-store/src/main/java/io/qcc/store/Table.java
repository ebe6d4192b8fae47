package io.qcc.store;

import io.qcc.api.Keys;
import java.util.Arrays;
import java.util.List;

/** A table of rows, each with a {@code long} key and {@code long} columns. Thread-safe. */
public final class Table {
  final Store store;
  private final String name;
  private final long firstId;
  final RowIndex index = new RowIndex();
  final ColumnPages[] columns;
  private final List<String> columnNames;

  /** Guarded by this table's lock. */
  private int rowCount;

  Table(Store store, String name, List<String> columnNames, PagePool pool) {
    this.store = store;
    this.name = name;
    this.firstId = Keys.reading(name).idAt(0);
    this.columnNames = columnNames;
    this.columns = new ColumnPages[columnNames.size()];
    Arrays.setAll(columns, number -> new ColumnPages(pool));
  }

  /**
   * {@return the column of this name}
   *
   * @param name the name
   * @throws IllegalArgumentException if there is none
   */
  public Column column(String name) {
    int number = columnNames.indexOf(name);
    if (number < 0) {
      throw new IllegalArgumentException(
          "Table " + this + " has no column " + name + "; it has " + columnNames);
    }
    return new Column(this, number, name);
  }

  @Override
  public String toString() {
    return name;
  }

  /** Returns the scheduler's key for a row. */
  long idOf(long key) {
    return firstId + key;
  }

  String describe(long key) {
    return "row " + key + " of table " + name;
  }

  int numberOf(Column column) {
    if (column.table != this) {
      throw new IllegalArgumentException("Column " + column + " is not in table " + name);
    }
    return column.number;
  }

  /** Returns the position of a new row, whose cells the caller must fill. */
  synchronized int addRow(long key) {
    if (Page.offsetOf(rowCount) == 0) {
      for (ColumnPages column : columns) {
        column.addPage();
      }
    }
    index.add(key, rowCount);
    return rowCount++;
  }

  synchronized int rowCount() {
    return rowCount;
  }
}

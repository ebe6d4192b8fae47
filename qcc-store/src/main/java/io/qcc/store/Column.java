package io.qcc.store;

/** A column of {@code long} values in a table. Immutable. */
public final class Column {
  final Table table;
  final int number;
  private final String name;

  Column(Table table, int number, String name) {
    this.table = table;
    this.number = number;
    this.name = name;
  }

  @Override
  public String toString() {
    return table + "." + name;
  }
}

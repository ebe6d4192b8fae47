package io.qcc.store;

/** One row as a transaction sees it. It may be used only inside that transaction's body. */
public final class Row {
  private final Workspace txn;
  private final Table table;
  private final int slot;

  Row(Workspace txn, Table table, int slot) {
    this.txn = txn;
    this.table = table;
    this.slot = slot;
  }

  /**
   * {@return the value in a column}
   *
   * @param column a column of this row's table
   */
  public long getLong(Column column) {
    return txn.copies().get(slot, table.numberOf(column));
  }

  /**
   * Sets the value in a column.
   *
   * @param column a column of this row's table
   * @param value the value
   * @return this row
   * @throws IllegalStateException if the row was declared as read only
   */
  public Row setLong(Column column, long value) {
    txn.writable(slot).set(slot, table.numberOf(column), value);
    return this;
  }
}

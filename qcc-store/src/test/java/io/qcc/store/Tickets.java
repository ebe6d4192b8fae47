package io.qcc.store;

import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.util.List;

/** A table whose key is generated, for the tests of that. */
final class Tickets implements AutoCloseable {
  static final Schema SCHEMA =
      Schema.dimension("tickets")
          .column("id", Type.INTEGER)
          .column("n", Type.INTEGER)
          .identity("id")
          .check("not_negative", "n >= 0");

  final Store store;
  final Table table;
  final Column id;
  final Column number;

  Tickets(Store store) {
    this.store = store;
    this.table = store.findTable("tickets").orElseGet(() -> store.createTable(SCHEMA));
    this.id = table.column("id");
    this.number = table.column("n");
  }

  Rows appending() {
    return Rows.create().append(table);
  }

  long append(Workspace txn, long value) {
    return txn.append(table).setLong(number, value).getLong(id);
  }

  long append() {
    return store.call(appending(), txn -> append(txn, 0));
  }

  void insert(long key) {
    store.run(Rows.writing(table, key), txn -> txn.insert(table, key));
  }

  void delete(long key) {
    store.run(Rows.writing(table, key), txn -> txn.get(table, key).delete());
  }

  List<Long> keys() {
    return store.execute("select id from tickets order by id").toList().stream()
        .map(row -> (Long) row.get(0))
        .toList();
  }

  @Override
  public void close() {
    store.close();
  }
}

package io.qcc.store.migration;

import io.qcc.store.Column;
import io.qcc.store.Rows;
import io.qcc.store.Store;
import io.qcc.store.Table;
import java.util.List;

/** A table with two rows, and the handles that a program took before any migration. */
final class Accounts implements AutoCloseable {
  final Store store = Store.inMemory();
  final Table table;
  final Column pad;
  final Column id;
  final Column balance;
  final Column mail;

  Accounts() {
    run("create table accounts (pad int, id int primary key, balance int, mail varchar)");
    run("insert into accounts values (-1, 1, 10, 'a'), (-2, 2, 20, 'b')");
    table = store.table("accounts");
    pad = table.column("pad");
    id = table.column("id");
    balance = table.column("balance");
    mail = table.column("mail");
  }

  List<List<Object>> run(String sql) {
    return store.execute(sql).toList();
  }

  void alter(String actions) {
    run("alter table " + table.name() + " " + actions);
  }

  Object read(Column column, long key) {
    return store.call(Rows.reading(table, key), txn -> txn.get(table, key).get(column));
  }

  @Override
  public void close() {
    store.close();
  }
}

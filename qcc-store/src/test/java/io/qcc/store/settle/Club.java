package io.qcc.store.settle;

import io.qcc.store.Column;
import io.qcc.store.Rows;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.Workspace;

/** Members with unique names, guests with generated keys too, and three funds with bounds. */
final class Club implements AutoCloseable {
  final Store store;
  final Table members;
  final Table guests;
  final Table funds;
  final Column name;
  final Column credit;
  final Column spent;

  Club(Store store) {
    this.store = store;
    if (store.findTable("funds").isEmpty()) {
      store.execute("create table members (id int primary key, name varchar)");
      store.execute("alter table members add unique (name)");
      store.execute(
          "create table guests (id int generated always as identity, name varchar unique)");
      store.execute(
          "create table funds (id int primary key, credit int, spent numeric,"
              + " constraint covered check (spent <= credit))");
      store.execute("insert into funds values (0, 0, 0), (1, 0, 0), (2, 0, 0)");
    }
    this.members = store.table("members");
    this.guests = store.table("guests");
    this.funds = store.table("funds");
    this.name = members.column("name");
    this.credit = funds.column("credit");
    this.spent = funds.column("spent");
  }

  /** Declares a member's row, and a fund to accumulate. */
  Rows rows(long member, long fund) {
    return Rows.writing(members, member).accumulate(funds, fund);
  }

  void name(Workspace txn, long member, String text) {
    txn.upsert(members, member).set(name, text);
  }

  String query(String sql) {
    return store.execute(sql).toList().toString();
  }

  String digest() {
    try (Snapshot snapshot = store.snapshot()) {
      return snapshot.digest();
    }
  }

  @Override
  public void close() {
    store.close();
  }
}

package io.qcc.store;

import io.qcc.store.core.Recovery;
import io.qcc.store.core.Settings;
import io.qcc.store.disk.Disk;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.io.IOException;

/** The tables that most tests use. */
final class Bank implements AutoCloseable {
  static final Schema ACCOUNTS =
      Schema.dimension("accounts")
          .column("id", Type.INTEGER)
          .column("balance", Type.INTEGER)
          .key("id");

  final Store store;
  final Table accounts;
  final Column balance;

  Bank(Store store) {
    this.store = store;
    this.accounts = store.findTable("accounts").orElseGet(() -> store.createTable(ACCOUNTS));
    this.balance = accounts.column("balance");
  }

  static Bank on(Disk disk, long memoryBytes) throws IOException {
    return new Bank(new Store(Recovery.open(disk, new Settings(memoryBytes, 1 << 20, false))));
  }

  Rows rows(Object... ids) {
    return Rows.writing(accounts, ids);
  }

  void add(long id, long amount) {
    store.run(rows(id), txn -> add(txn, id, amount));
  }

  void add(Workspace txn, long id, long amount) {
    txn.upsert(accounts, id).add(balance, amount);
  }

  long get(Workspace txn, long id) {
    return txn.get(accounts, id).getLong(balance);
  }

  Long get(Snapshot snapshot, long id) {
    return snapshot.find(accounts, id).map(row -> row.getLong(balance)).orElse(null);
  }

  Long get(long id) {
    try (Snapshot snapshot = store.snapshot()) {
      return get(snapshot, id);
    }
  }

  static String digest(Store store) {
    try (Snapshot snapshot = store.snapshot()) {
      return snapshot.digest();
    }
  }

  @Override
  public void close() {
    store.close();
  }
}

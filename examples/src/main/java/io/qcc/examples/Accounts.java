package io.qcc.examples;

import io.qcc.store.Column;
import io.qcc.store.Rows;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;

/** A transfer between two accounts, with a row in a fact table. */
final class Accounts {
  private Accounts() {}

  public static void main(String[] args) {
    try (Store store = Store.inMemory()) {
      Table accounts =
          store.createTable(
              Schema.dimension("accounts")
                  .column("id", Type.INTEGER)
                  .column("balance", Type.INTEGER)
                  .key("id"));
      Table transfers = store.createTable(Schema.fact("transfers").column("amount", Type.INTEGER));
      Column balance = accounts.column("balance");
      long from = 1;
      long to = 2;
      store.run(
          Rows.writing(accounts, from, to).append(transfers),
          txn -> {
            txn.upsert(accounts, from).add(balance, -30);
            txn.upsert(accounts, to).add(balance, 30);
            txn.append(transfers).set(transfers.column("amount"), 30);
          });
      System.out.println(store.execute("select * from accounts order by id").toList());
    }
  }
}

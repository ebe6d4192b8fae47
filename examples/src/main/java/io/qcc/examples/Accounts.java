package io.qcc.examples;

import io.qcc.store.Column;
import io.qcc.store.Rows;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.util.Arrays;

/** A transfer between two accounts, with a row in a fact table. */
final class Accounts {
  private Accounts() {}

  public static void main(String[] args) {
    try (Store store = Store.builder().strict().inMemory()) {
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
      doubleBalances(store, accounts, balance);
      System.out.println(store.execute("select * from accounts order by id").toList());
    }
  }

  private static void doubleBalances(Store store, Table accounts, Column balance) {
    long[] ids = {1, 2};
    store.run(
        Rows.create().addAll(accounts, ids, new boolean[] {true, true}, ids.length),
        txn -> {
          long[] balances = new long[ids.length];
          txn.getLongs(balance, ids, balances, ids.length);
          Arrays.setAll(balances, i -> 2 * balances[i]);
          txn.setLongs(balance, ids, balances, ids.length);
        });
  }
}

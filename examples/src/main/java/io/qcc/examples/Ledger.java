package io.qcc.examples;

import io.qcc.store.Column;
import io.qcc.store.OrderedLog;
import io.qcc.store.Row;
import io.qcc.store.Rows;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.Workspace;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.io.IOException;
import java.nio.file.Path;
import java.util.SplittableRandom;

/**
 * Applies a log on several threads. Kill it at any time: the next run goes on, to the same digest.
 */
final class Ledger {
  static final long ENTRIES = 200_000;

  private static final Schema ACCOUNTS =
      Schema.dimension("accounts")
          .column("id", Type.INTEGER)
          .column("balance", Type.INTEGER)
          .key("id");

  private Ledger() {}

  /** Takes the store's folder, and the number of threads. */
  public static void main(String[] args) throws IOException {
    Path folder = Path.of(args[0]);
    int threads = Integer.parseInt(args[1]);
    try (Store store = Store.builder().strict().open(folder);
        OrderedLog log = store.ordered(threads)) {
      Table accounts = store.findTable("accounts").orElseGet(() -> store.createTable(ACCOUNTS));
      for (long position = log.appliedPosition() + 1; position < ENTRIES; position++) {
        Payment payment = Payment.at(position);
        log.execute(position, payment.rowsIn(accounts), txn -> payment.apply(txn, accounts));
      }
    }
    try (Store store = Store.builder().strict().open(folder);
        Snapshot snapshot = store.snapshot()) {
      System.out.println(snapshot.digest());
    }
  }

  private record Payment(long from, long to, long amount) {
    static Payment at(long position) {
      SplittableRandom random = new SplittableRandom(position);
      return new Payment(random.nextInt(100), random.nextInt(100), random.nextInt(500));
    }

    Rows rowsIn(Table accounts) {
      return Rows.writing(accounts, from, to);
    }

    /** The limit on overdrafts makes the result depend on the order. */
    void apply(Workspace txn, Table accounts) {
      Column balance = accounts.column("balance");
      Row payer = txn.upsert(accounts, from).add(balance, 0);
      if (payer.getLong(balance) - amount >= -1000) {
        payer.add(balance, -amount);
        txn.upsert(accounts, to).add(balance, amount);
      }
    }
  }
}

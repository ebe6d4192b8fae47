package io.qcc.store.crash;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.Column;
import io.qcc.store.Rows;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.Workspace;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Two tables that Java bodies, SQL and loads contend for. Their transactions commute, and each
 * leaves a mark, so the marks say which have committed and what all the rest must hold.
 */
final class Ledger {
  static final Set<String> NAMES = Set.of("accounts", "journal", "by_worker");

  /** The accounts in use lie this far apart, and so on several pages. */
  private static final int SPACING = 400;

  private static final int IN_USE = 12;
  private static final int ACCOUNTS = IN_USE * SPACING;

  private final Store store;
  private final Table accounts;
  private final Table journal;

  Ledger(Store store) {
    this.store = store;
    this.accounts = store.table("accounts");
    this.journal = store.table("journal");
  }

  static void create(Store store) throws IOException {
    new Csv("accounts", "id,balance,raises", id -> id + ",0,0", "id")
        .load(store, IntStream.range(0, ACCOUNTS));
    store.execute("CREATE TABLE journal (worker VARCHAR, nth BIGINT, line BIGINT)");
    store.execute("CREATE INDEX by_worker ON journal (worker, nth)");
  }

  Rows rowsOf(Operation transfer) {
    return Rows.writing(accounts, payer(transfer), payee(transfer)).append(journal);
  }

  /** Adds an account that is not in use, so that each such transfer waits for the one before. */
  Rows chainedRowsOf(Operation transfer) {
    return rowsOf(transfer).write(accounts, 1);
  }

  void transfer(Workspace txn, Operation transfer) {
    Column balance = accounts.column("balance");
    txn.get(accounts, payer(transfer)).add(balance, -amount(transfer));
    txn.append(journal)
        .set(journal.column("worker"), transfer.worker().name())
        .setLong(journal.column("nth"), transfer.number())
        .setLong(journal.column("line"), 0);
    txn.get(accounts, payee(transfer)).add(balance, amount(transfer));
  }

  void raise() {
    store.execute("UPDATE accounts SET balance = balance + 1, raises = raises + 1");
  }

  void load(Operation load) throws IOException {
    new Csv("journal", "worker,nth,line", n -> load.worker() + "," + load.number() + "," + n)
        .load(store, IntStream.range(0, linesOf(load)));
  }

  /** Returns the transactions that have committed, and fails unless each shows once and whole. */
  Set<Operation> audit() {
    try (Snapshot snapshot = store.snapshot()) {
      Set<Operation> committed = journalled(snapshot);
      List<List<Object>> rows =
          snapshot.query("SELECT balance, raises FROM accounts ORDER BY id").toList();
      long raises = (Long) rows.get(0).get(1);
      long[] balances = new long[ACCOUNTS];
      Arrays.fill(balances, raises);
      for (Operation each : committed) {
        balances[payer(each)] -= amount(each);
        balances[payee(each)] += amount(each);
      }
      assertThat(rows.stream().map(row -> row.get(1)).distinct()).as("raises").hasSize(1);
      assertThat(rows.stream().mapToLong(row -> (Long) row.get(0)).toArray())
          .as("balances")
          .isEqualTo(balances);
      IntStream.range(0, (int) raises).forEach(n -> committed.add(new Operation(Worker.CLERK, n)));
      return committed;
    }
  }

  private static Set<Operation> journalled(Snapshot snapshot) {
    Set<Operation> found = new HashSet<>();
    for (List<Object> row :
        snapshot.query("SELECT worker, nth, count(*), sum(line) FROM journal GROUP BY 1, 2")) {
      Operation each = new Operation(Worker.valueOf((String) row.get(0)), number(row.get(1)));
      assertThat(List.of(number(row.get(2)), number(row.get(3))))
          .as("the lines of %s", each)
          .containsExactly(linesOf(each), IntStream.range(0, linesOf(each)).sum());
      found.add(each);
    }
    return found;
  }

  /** Every seventh load holds a whole page wherever it starts, and so needs a checkpoint. */
  private static int linesOf(Operation operation) {
    if (operation.worker() != Worker.LOADER) {
      return 1;
    }
    return operation.number() % 7 == 0 ? 4_200 : 30;
  }

  private static int payer(Operation transfer) {
    return transfer.number() % IN_USE * SPACING;
  }

  private static int payee(Operation transfer) {
    return (transfer.number() + transfer.worker().ordinal()) % IN_USE * SPACING;
  }

  private static int amount(Operation operation) {
    return operation.worker() == Worker.LOADER ? 0 : 1 + operation.number();
  }

  private static int number(Object value) {
    return ((Number) value).intValue();
  }
}

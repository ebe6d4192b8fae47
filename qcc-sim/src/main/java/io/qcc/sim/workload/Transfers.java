package io.qcc.sim.workload;

import io.qcc.store.Column;
import io.qcc.store.Row;
import io.qcc.store.Rows;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * The {@code transfer} workload: moves an amount between two accounts, or 0 if funds are short, and
 * appends a fact row. Valid if each balance follows from those rows, and every snapshot has one
 * total.
 */
public final class Transfers implements Workload {
  public static final long OPENING_BALANCE = 1000;
  public static final int MAX_AMOUNT = 100;
  private static final Schema ACCOUNTS =
      Schema.dimension("accounts")
          .column("id", Type.INTEGER)
          .column("balance", Type.INTEGER)
          .key("id");
  private static final Schema TRANSFERS =
      Schema.fact("transfers")
          .column("source", Type.INTEGER)
          .column("target", Type.INTEGER)
          .column("amount", Type.INTEGER)
          .reference("accounts", "source")
          .reference("accounts", "target");

  private final Store store;
  private final Committing committing;
  private final int accountCount;
  private final Work work;
  private final Table accounts;
  private final Table transfers;
  private final Column balance;
  private final Column source;
  private final Column target;
  private final Column amount;
  private final long earlierTransfers;
  private final LongAdder committed = new LongAdder();
  private final Faults audited = new Faults();
  private final ScheduledExecutorService auditor = Executors.newSingleThreadScheduledExecutor();

  /** Takes ownership of the store, and continues from the data that it holds. */
  public Transfers(Store store, int accountCount, Work work, @Nullable Speculation speculation) {
    this.store = store;
    this.committing = new Committing(store, speculation);
    this.accountCount = accountCount;
    this.work = work;
    this.accounts = Tables.ensure(store, ACCOUNTS);
    refuseForeign(store, accounts);
    this.transfers = Tables.ensure(store, TRANSFERS);
    this.balance = accounts.column("balance");
    this.source = transfers.column("source");
    this.target = transfers.column("target");
    this.amount = transfers.column("amount");
    Tables.fill(
        store,
        accounts,
        accountCount,
        id -> id,
        (row, id) -> row.setLong(balance, OPENING_BALANCE));
    try (Snapshot snapshot = store.snapshot()) {
      this.earlierTransfers = snapshot.rowCount(transfers);
    }
  }

  /**
   * Refuses a store that has accounts but no table of transfers. This workload creates both tables
   * before it adds an account, so those accounts are somebody else's.
   */
  private static void refuseForeign(Store store, Table accounts) {
    try (Snapshot snapshot = store.snapshot()) {
      if (snapshot.rowCount(accounts) > 0 && store.findTable(TRANSFERS.name()).isEmpty()) {
        throw new IllegalStateException(
            "The store has accounts that are not this workload's: use a new folder");
      }
    }
  }

  /** Starts a reader that keeps checking the total in snapshots. */
  @SuppressWarnings("FutureReturnValueIgnored") // the audit catches what it throws
  public Transfers audited() {
    auditor.scheduleWithFixedDelay(this::audit, 0, 10, TimeUnit.MILLISECONDS);
    return this;
  }

  @Override
  public Runnable newClient(RandomGenerator random) {
    Rows rows = Rows.create();
    long[] residue = {0};
    return () -> {
      long from = random.nextInt(accountCount);
      long to = random.nextInt(accountCount);
      long wanted = 1L + random.nextInt(MAX_AMOUNT);
      committing.run(
          rows.clear().write(accounts, from).write(accounts, to).append(transfers),
          txn -> {
            Row payer = txn.get(accounts, from);
            long moved = payer.getLong(balance) >= wanted ? wanted : 0;
            residue[0] = work.perform(moved);
            payer.add(balance, -moved);
            txn.get(accounts, to).add(balance, moved);
            txn.append(transfers).setLong(source, from).setLong(target, to).setLong(amount, moved);
          });
      committed.increment();
    };
  }

  @Override
  public void resetStatistics() {
    committing.resetStatistics();
  }

  @Override
  public void validate(Faults faults) {
    stopAuditor();
    audited.named().forEach(faults::add);
    long[] expected = new long[accountCount];
    Column id = accounts.column("id");
    try (Snapshot snapshot = store.snapshot()) {
      snapshot.forEach(
          transfers,
          row -> {
            expected[(int) row.getLong(source)] -= row.getLong(amount);
            expected[(int) row.getLong(target)] += row.getLong(amount);
          });
      snapshot.forEach(
          accounts,
          row -> {
            long due = OPENING_BALANCE + expected[(int) row.getLong(id)];
            if (row.getLong(balance) != due || due < 0) {
              faults.add("account " + row + " should hold " + due + ", by its transfers");
            }
          });
      if (snapshot.rowCount(transfers) != earlierTransfers + committed.sum()) {
        faults.add(
            snapshot.rowCount(transfers)
                - earlierTransfers
                + " transfers of "
                + committed
                + " commits");
      }
    }
  }

  @Override
  public void close() {
    stopAuditor();
    store.close();
  }

  private void stopAuditor() {
    if (!auditor.isShutdown()) {
      auditor.shutdown();
      try {
        auditor.awaitTermination(Long.MAX_VALUE, TimeUnit.NANOSECONDS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private void audit() {
    try (Snapshot snapshot = store.snapshot()) {
      long[] total = {0};
      snapshot.forEach(accounts, row -> total[0] += row.getLong(balance));
      if (total[0] != OPENING_BALANCE * accountCount) {
        audited.add("a snapshot had a total of " + total[0]);
      }
    } catch (RuntimeException e) {
      audited.add("a snapshot failed: " + e.getMessage());
    }
  }
}

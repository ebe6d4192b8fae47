package io.qcc.sim.workload;

import io.qcc.store.Column;
import io.qcc.store.Row;
import io.qcc.store.Rows;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.util.concurrent.atomic.LongAdder;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * The {@code fee} workload on the store: the transfers of a {@link FeeLedger}, with the fee account
 * as a row that all of them accumulate. Valid if the total is constant, and the fees equal their
 * count.
 */
public final class StoreFees implements Workload {
  /** The id of the fee account. The others have the ids from 1 on. */
  public static final long FEE_ACCOUNT = 0;

  private static final Schema ACCOUNTS =
      Schema.dimension("fee_accounts")
          .column("id", Type.INTEGER)
          .column("balance", Type.INTEGER)
          .key("id");

  private final Store store;
  private final Committing committing;
  private final int accountCount;
  private final Work work;
  private final Table accounts;
  private final Column balance;
  private final long earlierFees;
  private final LongAdder committed = new LongAdder();

  /** Takes ownership of the store, and continues from the data that it holds. */
  public StoreFees(Store store, int accountCount, Work work, @Nullable Speculation speculation) {
    this.store = store;
    this.committing = new Committing(store, speculation);
    this.accountCount = accountCount;
    this.work = work;
    this.accounts = Tables.ensure(store, ACCOUNTS);
    this.balance = accounts.column("balance");
    Tables.fill(
        store,
        accounts,
        accountCount + 1L,
        id -> id,
        (row, id) -> row.setLong(balance, id == FEE_ACCOUNT ? 0 : Transfers.OPENING_BALANCE));
    try (Snapshot snapshot = store.snapshot()) {
      this.earlierFees = feesIn(snapshot);
    }
  }

  /** One transfer. The payer also pays a fee of 1, and may be overdrawn. */
  public record Payment(long from, long to, long amount) {
    /** Chooses two different accounts and an amount. */
    public static Payment draw(RandomGenerator random, int accountCount) {
      int from = 1 + random.nextInt(accountCount);
      int other = 1 + random.nextInt(accountCount - 1);
      return new Payment(
          from, other < from ? other : other + 1, 1L + random.nextInt(Transfers.MAX_AMOUNT));
    }
  }

  @Override
  public Runnable newClient(RandomGenerator random) {
    Rows rows = Rows.create();
    long[] residue = {0};
    return () -> {
      Payment payment = Payment.draw(random, accountCount);
      committing.run(
          rows.clear()
              .write(accounts, payment.from)
              .write(accounts, payment.to)
              .accumulate(accounts, FEE_ACCOUNT),
          txn -> {
            Row payer = txn.get(accounts, payment.from);
            residue[0] = work.perform(payer.getLong(balance));
            payer.add(balance, -payment.amount - 1);
            txn.get(accounts, payment.to).add(balance, payment.amount);
            txn.accumulate(accounts, FEE_ACCOUNT, balance, 1);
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
    try (Snapshot snapshot = store.snapshot()) {
      long[] total = {0};
      snapshot.forEach(accounts, row -> total[0] += row.getLong(balance));
      long fees = feesIn(snapshot) - earlierFees;
      FeeLedger.validate(accountCount, total[0], fees, committed.sum(), faults);
    }
  }

  @Override
  public void close() {
    store.close();
  }

  private long feesIn(Snapshot snapshot) {
    return snapshot
        .find(accounts, FEE_ACCOUNT)
        .orElseThrow(() -> new IllegalStateException("The fee account is gone: use a new folder"))
        .getLong(balance);
  }
}

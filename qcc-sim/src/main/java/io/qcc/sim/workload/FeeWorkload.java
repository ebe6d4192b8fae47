package io.qcc.sim.workload;

import io.qcc.api.Action;
import io.qcc.api.Keys;
import io.qcc.api.Scheduler;
import io.qcc.api.Transaction;
import io.qcc.sim.workload.FeeLedger.Transfer;
import java.util.concurrent.atomic.LongAdder;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The {@code fee} workload: the transfers of a {@link FeeLedger}, under the scheduler alone. */
public final class FeeWorkload implements Workload {
  private final Scheduler scheduler;
  private final FeeLedger ledger;
  private final @Nullable Speculation speculation;
  private final LongAdder committed = new LongAdder();

  /** Takes over the scheduler. With a {@code speculation}, it runs opportunistically. */
  public FeeWorkload(Scheduler scheduler, FeeLedger ledger, @Nullable Speculation speculation) {
    this.scheduler = scheduler;
    this.ledger = ledger;
    this.speculation = speculation;
  }

  @Override
  public Runnable newClient(RandomGenerator random) {
    Transfer transfer = ledger.newTransfer();
    Keys keys = Keys.create();
    Speculation outcomes = speculation;
    if (outcomes == null) {
      Action<RuntimeException> body = transfer::apply;
      return () -> {
        scheduler.run(transfer.draw(random).declareIn(keys), body);
        committed.increment();
      };
    }
    Transaction txn = scheduler.acquire();
    return () -> {
      outcomes.record(speculate(txn.declare(transfer.draw(random).declareIn(keys)), transfer));
      committed.increment();
    };
  }

  @Override
  public void resetStatistics() {
    if (speculation != null) {
      speculation.reset();
    }
  }

  @Override
  public void validate(Faults faults) {
    ledger.validate(committed.sum(), faults);
  }

  @Override
  public void close() {
    scheduler.close();
  }

  private static boolean speculate(Transaction txn, Transfer transfer) {
    try (txn) {
      txn.enqueue();
      txn.snapshot();
      transfer.compute();
      txn.awaitUninterruptibly();
      boolean kept = txn.snapshotValid();
      if (!kept) {
        transfer.compute();
      }
      transfer.writeBack();
      txn.finish();
      return kept;
    }
  }
}

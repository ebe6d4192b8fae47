package io.qcc.sim.workload;

import io.qcc.api.Action;
import io.qcc.api.Keys;
import io.qcc.api.Scheduler;
import io.qcc.api.Transaction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Counters in a plain array, under the scheduler alone. */
public final class ArrayCounters implements CounterTable {
  private final Scheduler scheduler;
  private final long[] counters;
  private final @Nullable Speculation speculation;

  /** Takes over the scheduler. With a {@code speculation}, it runs opportunistically. */
  public ArrayCounters(Scheduler scheduler, int rowCount, @Nullable Speculation speculation) {
    this.scheduler = scheduler;
    this.counters = new long[rowCount];
    this.speculation = speculation;
  }

  @Override
  public Consumer<Accesses> newCommitter() {
    Keys keys = Keys.create();
    Speculation outcomes = speculation;
    if (outcomes == null) {
      return accesses -> scheduler.run(accesses.declareIn(keys), body(accesses));
    }
    Transaction txn = scheduler.acquire();
    return accesses -> outcomes.record(speculate(txn.declare(accesses.declareIn(keys)), accesses));
  }

  @Override
  public long[] values() {
    return counters;
  }

  @Override
  public void resetStatistics() {
    if (speculation != null) {
      speculation.reset();
    }
  }

  @Override
  public void close() {
    scheduler.close();
  }

  private Action<RuntimeException> body(Accesses accesses) {
    return () -> accesses.applyTo(counters);
  }

  private boolean speculate(Transaction txn, Accesses accesses) {
    try (txn) {
      txn.enqueue();
      txn.snapshot();
      accesses.computeFrom(counters);
      txn.awaitUninterruptibly();
      boolean kept = txn.snapshotValid();
      if (!kept) {
        accesses.computeFrom(counters);
      }
      accesses.writeBackTo(counters);
      txn.finish();
      return kept;
    }
  }
}

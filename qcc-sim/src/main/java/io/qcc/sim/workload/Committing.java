package io.qcc.sim.workload;

import io.qcc.store.Body;
import io.qcc.store.Rows;
import io.qcc.store.Store;
import org.jspecify.annotations.Nullable;

/**
 * Commits bodies on a store. If it has a {@link Speculation}, it runs them opportunistically, and
 * counts the outcomes there.
 */
public record Committing(Store store, @Nullable Speculation speculation) {
  public void run(Rows rows, Body<RuntimeException> body) {
    if (speculation == null) {
      store.run(rows, body);
      return;
    }
    int[] runs = {0};
    store.runOpportunistically(
        rows,
        txn -> {
          runs[0]++;
          body.run(txn);
        });
    speculation.record(runs[0] == 1);
  }

  public void resetStatistics() {
    if (speculation != null) {
      speculation.reset();
    }
  }
}

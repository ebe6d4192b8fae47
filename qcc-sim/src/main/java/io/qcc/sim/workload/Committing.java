package io.qcc.sim.workload;

import io.qcc.store.Body;
import io.qcc.store.Rows;
import io.qcc.store.Store;
import org.jspecify.annotations.Nullable;

/** Commits bodies on a store, opportunistically if there is a {@link Speculation} to count in. */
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

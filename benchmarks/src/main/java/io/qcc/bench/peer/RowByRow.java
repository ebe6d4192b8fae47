package io.qcc.bench.peer;

import io.qcc.sim.workload.Accesses;
import io.qcc.sim.workload.CounterTable;
import io.qcc.sim.workload.StoreCounters;
import io.qcc.store.Column;
import io.qcc.store.Rows;
import io.qcc.store.Store;
import io.qcc.store.Table;
import java.util.function.Consumer;

/** The store's counters, with a call for each row where {@link StoreCounters} passes arrays. */
public final class RowByRow implements CounterTable {
  private final Store store = Store.inMemory();
  private final StoreCounters counters;

  public RowByRow(int rowCount) {
    counters = new StoreCounters(store, rowCount, null);
  }

  @Override
  public Consumer<Accesses> newCommitter() {
    Table table = store.table("counters");
    Column value = table.column("value");
    Rows rows = Rows.create();
    return accesses -> {
      rows.clear();
      for (int i = 0; i < accesses.size(); i++) {
        rows.add(table, accesses.row(i), accesses.isWrite(i));
      }
      store.run(
          rows,
          txn -> {
            for (int i = 0; i < accesses.size(); i++) {
              accesses.see(i, txn.get(table, accesses.row(i)).getLong(value));
            }
            for (int nth = 0; nth < accesses.writeCount(); nth++) {
              txn.get(table, accesses.row(accesses.written(nth))).add(value, 1);
            }
          });
    };
  }

  @Override
  public long[] values() {
    return counters.values();
  }

  @Override
  public void close() {
    counters.close();
  }
}

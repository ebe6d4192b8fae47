package io.qcc.sim.workload;

import io.qcc.store.Column;
import io.qcc.store.Rows;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.Workspace;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Counters in a table of the column store. */
public final class StoreCounters implements CounterTable {
  /** The cells, and their copy for the validation. Consecutive keys need no index. */
  public static final int BYTES_PER_ROW = 24;

  private static final int ROWS_PER_LOAD = 1000;

  private final Store store = Store.inMemory();
  private final Table table = store.createTable("counters", "value");
  private final Column value = table.column("value");
  private final int rowCount;
  private final @Nullable Speculation speculation;

  /** With a {@code speculation}, it runs opportunistically. */
  public StoreCounters(int rowCount, @Nullable Speculation speculation) {
    this.rowCount = rowCount;
    this.speculation = speculation;
    for (int first = 0; first < rowCount; first += ROWS_PER_LOAD) {
      long[] keys = LongStream.range(first, Math.min(rowCount, first + ROWS_PER_LOAD)).toArray();
      store.run(
          Rows.writing(table, keys),
          txn -> Arrays.stream(keys).forEach(key -> txn.insert(table, key)));
    }
  }

  @Override
  public Consumer<Accesses> newCommitter() {
    return new Committer();
  }

  @Override
  public long[] values() {
    try (Snapshot snapshot = store.snapshot()) {
      return LongStream.range(0, rowCount)
          .map(key -> snapshot.getLong(value, key).orElseThrow())
          .toArray();
    }
  }

  @Override
  public void resetStatistics() {
    if (speculation != null) {
      speculation.reset();
    }
  }

  @Override
  public void close() {
    store.close();
  }

  private final class Committer implements Consumer<Accesses> {
    private final Rows rows = new Rows();
    private boolean lastRunWasTentative;

    @Override
    public void accept(Accesses accesses) {
      rows.clear();
      for (int i = 0; i < accesses.size(); i++) {
        rows.add(table, accesses.row(i), accesses.isWrite(i));
      }
      if (speculation == null) {
        store.run(rows, txn -> increment(txn, accesses));
      } else {
        store.runOpportunistically(rows, txn -> increment(txn, accesses));
        speculation.record(lastRunWasTentative);
      }
    }

    private void increment(Workspace txn, Accesses accesses) {
      lastRunWasTentative = txn.isTentative();
      for (int i = 0; i < accesses.size(); i++) {
        accesses.see(i, txn.get(table, accesses.row(i)).getLong(value));
      }
      accesses.compute();
      for (int nth = 0; nth < accesses.writeCount(); nth++) {
        int i = accesses.written(nth);
        txn.get(table, accesses.row(i)).setLong(value, accesses.seen(i) + 1);
      }
    }
  }
}

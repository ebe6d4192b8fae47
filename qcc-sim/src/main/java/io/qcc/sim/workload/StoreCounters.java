package io.qcc.sim.workload;

import io.qcc.store.Column;
import io.qcc.store.Rows;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Counters in a table of the column store. */
public final class StoreCounters implements CounterTable {
  /**
   * The heap that one row takes: its stored values, and their copy for the validation. Consecutive
   * keys need no index.
   */
  public static final int BYTES_PER_ROW = 40;

  private final Store store;
  private final Table table;
  private final Column value;
  private final long[] opening;
  private final Committing committing;

  /** Takes ownership of the store, and continues from the counters that it holds. */
  public StoreCounters(Store store, int rowCount, @Nullable Speculation speculation) {
    this.store = store;
    this.committing = new Committing(store, speculation);
    Schema schema =
        Schema.dimension("counters")
            .column("id", Type.INTEGER)
            .column("value", Type.INTEGER)
            .key("id");
    this.table = Tables.ensure(store, schema);
    this.value = table.column("value");
    Tables.fill(store, table, rowCount, key -> key, (row, key) -> row.setLong(value, 0));
    this.opening = new long[rowCount];
    System.arraycopy(values(), 0, opening, 0, rowCount);
  }

  @Override
  public Consumer<Accesses> newCommitter() {
    Rows rows = Rows.create();
    return accesses ->
        committing.run(
            accesses.declareIn(rows, table), txn -> accesses.applyTo(txn, value, opening));
  }

  @Override
  public long[] values() {
    long[] values = new long[opening.length];
    Column id = table.column("id");
    try (Snapshot snapshot = store.snapshot()) {
      snapshot.forEach(
          table,
          row ->
              values[(int) row.getLong(id)] = row.getLong(value) - opening[(int) row.getLong(id)]);
    }
    return values;
  }

  @Override
  public void resetStatistics() {
    committing.resetStatistics();
  }

  @Override
  public void close() {
    store.close();
  }
}

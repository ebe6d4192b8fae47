package io.qcc.sim.workload;

import io.qcc.store.Row;
import io.qcc.store.Rows;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.schema.Schema;
import java.util.function.LongFunction;
import java.util.function.ObjLongConsumer;
import java.util.stream.LongStream;

/**
 * Sets up a workload's tables. If an earlier set-up has finished or was killed half-way, it
 * continues from there.
 */
public final class Tables {
  private static final int ROWS_PER_LOAD = 2000;

  private Tables() {}

  public static Table ensure(Store store, Schema schema) {
    Table table = store.findTable(schema.name()).orElseGet(() -> store.createTable(schema));
    Schema found = table.schema();
    if (!found.columns().containsAll(schema.columns()) || !found.key().equals(schema.key())) {
      throw new IllegalStateException(
          "The store has another table " + found + ": use a new folder");
    }
    return table;
  }

  /**
   * Fills a table with the rows numbered from 0 to {@code count - 1}, in order, skipping those that
   * it has already.
   */
  public static void fill(
      Store store,
      Table table,
      long count,
      LongFunction<Object> keys,
      ObjLongConsumer<Row> values) {
    long present;
    try (Snapshot snapshot = store.snapshot()) {
      present = snapshot.rowCount(table);
    }
    if (present > count) {
      throw new IllegalStateException(
          "Table "
              + table
              + " has "
              + present
              + " rows, more than this run's "
              + count
              + ": raise ROWS");
    }
    for (long next = present; next < count; next += ROWS_PER_LOAD) {
      long first = next;
      long end = Math.min(count, first + ROWS_PER_LOAD);
      store.run(
          Rows.writing(table, LongStream.range(first, end).mapToObj(keys).toArray()),
          txn ->
              LongStream.range(first, end)
                  .forEach(n -> values.accept(txn.insert(table, keys.apply(n)), n)));
    }
  }
}

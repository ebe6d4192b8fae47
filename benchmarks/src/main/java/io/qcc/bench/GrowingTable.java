package io.qcc.bench;

import io.qcc.store.Rows;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;

/**
 * A program that grows a table of random keys beside snapshots, and prints how long its slowest
 * commit took, less the collector's pauses. It uses only what release 0.1.0 has.
 */
public final class GrowingTable {
  private static final int ROWS_PER_COMMIT = 20;
  private static final long SNAPSHOT_EVERY_MILLIS = 250;

  private static final List<GarbageCollectorMXBean> COLLECTORS =
      ManagementFactory.getGarbageCollectorMXBeans();

  private GrowingTable() {}

  /** Takes the number of rows. */
  public static void main(String[] args) {
    int rows = Integer.parseInt(args[0]);
    longestCommitNanos(rows / 50); // This loads the classes, and warms the compiler up.
    System.out.println("slowest commits a second: " + 1e9 / longestCommitNanos(rows));
  }

  private static long longestCommitNanos(int rows) {
    ScheduledExecutorService reader = Executors.newSingleThreadScheduledExecutor();
    try (Store store = Store.inMemory()) {
      Table table = store.createTable(Schema.dimension("t").column("id", Type.INTEGER).key("id"));
      ScheduledFuture<?> snapshots =
          reader.scheduleAtFixedRate(
              () -> store.snapshot().close(), 0, SNAPSHOT_EVERY_MILLIS, TimeUnit.MILLISECONDS);
      SplittableRandom random = new SplittableRandom(1);
      long longest = 1;
      int done = 0;
      for (; done < rows; done += ROWS_PER_COMMIT) {
        longest = Math.max(longest, insert(store, table, random.longs(ROWS_PER_COMMIT).toArray()));
      }
      if (!snapshots.cancel(false)) {
        throw new IllegalStateException("A snapshot has failed");
      }
      try (Snapshot last = store.snapshot()) {
        if (last.rowCount(table) != done) {
          throw new IllegalStateException("It came to " + last.rowCount(table) + " rows");
        }
      }
      return longest;
    } finally {
      reader.shutdown();
    }
  }

  private static long insert(Store store, Table table, long[] keys) {
    Rows rows = Rows.create().writeAll(table, LongStream.of(keys).boxed().toList());
    long collecting = collectorNanos();
    long start = System.nanoTime();
    store.run(
        rows,
        txn -> {
          for (long key : keys) {
            txn.insert(table, key);
          }
        });
    long took = System.nanoTime() - start;
    return took - (collectorNanos() - collecting);
  }

  private static long collectorNanos() {
    long millis = 0;
    for (GarbageCollectorMXBean collector : COLLECTORS) {
      millis += collector.getCollectionTime();
    }
    return TimeUnit.MILLISECONDS.toNanos(millis);
  }
}

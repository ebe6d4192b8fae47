package io.qcc.sim.tpcc;

import static io.qcc.sim.tpcc.Warehouses.DISTRICTS;

import io.qcc.sim.workload.Committing;
import io.qcc.sim.workload.Faults;
import io.qcc.sim.workload.Speculation;
import io.qcc.sim.workload.Work;
import io.qcc.sim.workload.Workload;
import io.qcc.store.Column;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.store.Table;
import java.util.Arrays;
import java.util.LongSummaryStatistics;
import java.util.concurrent.atomic.AtomicLong;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The {@code tpcc} workload. Valid if the consistency conditions hold for the tables involved. */
public final class Tpcc implements Workload {
  /** About what one warehouse takes of the heap when it is new. */
  public static final long BYTES_PER_WAREHOUSE = 16 << 20;

  private final Warehouses tables;
  private final Committing committing;
  private final Work work;
  private final AtomicLong clients = new AtomicLong();

  /** Takes ownership of the store, and continues from the data that it holds. */
  public Tpcc(Store store, int warehouses, Work work, @Nullable Speculation speculation) {
    this.tables = new Warehouses(store, warehouses);
    this.committing = new Committing(store, speculation);
    this.work = work;
  }

  @Override
  public Runnable newClient(RandomGenerator random) {
    return new Terminal(tables, committing, work, random, clients.getAndIncrement() % tables.count);
  }

  @Override
  public void resetStatistics() {
    committing.resetStatistics();
  }

  @Override
  public void validate(Faults faults) {
    try (Snapshot snapshot = tables.store.snapshot()) {
      LongSummaryStatistics[] next = by(snapshot, tables.district, "d_id", "d_next_o_id");
      LongSummaryStatistics[] paid = by(snapshot, tables.district, "d_id", "d_ytd");
      LongSummaryStatistics[] history = by(snapshot, tables.history, "h_d_id", "h_amount");
      LongSummaryStatistics[] orders = by(snapshot, tables.orders, "o_d_id", "o_id");
      LongSummaryStatistics[] fresh = by(snapshot, tables.newOrder, "no_d_id", "no_o_id");
      LongSummaryStatistics[] promised = by(snapshot, tables.orders, "o_d_id", "o_ol_cnt");
      LongSummaryStatistics[] lines = by(snapshot, tables.orderLine, "ol_d_id", "ol_quantity");
      LongSummaryStatistics[] warehouses = by(snapshot, tables.warehouse, "w_id", "w_ytd");
      for (int id = 0; id < next.length; id++) {
        long last = next[id].getSum() - 1;
        String district = "district " + id;
        expect(
            faults,
            isOneTo(last, orders[id]) && isOneTo(last, fresh[id]),
            district + ": order numbers");
        expect(faults, promised[id].getSum() == lines[id].getCount(), district + ": order lines");
        long due = Warehouses.DISTRICT_OPENING + history[id].getSum();
        expect(faults, paid[id].getSum() == due, district + ": payments");
      }
      for (int id = 0; id < tables.count; id++) {
        long sum = sum(Arrays.copyOfRange(paid, id * DISTRICTS, (id + 1) * DISTRICTS));
        expect(faults, warehouses[id].getSum() == sum, "warehouse " + id + ": payments");
      }
      expect(faults, total(snapshot, tables.stock, "s_ytd") == sum(lines), "stock: quantities");
      expect(
          faults,
          total(snapshot, tables.customer, "c_balance") == -sum(history),
          "customers: balances");
    }
  }

  @Override
  public void close() {
    tables.store.close();
  }

  private LongSummaryStatistics[] by(Snapshot snapshot, Table table, String group, String value) {
    LongSummaryStatistics[] groups = new LongSummaryStatistics[tables.count * DISTRICTS];
    Arrays.setAll(groups, id -> new LongSummaryStatistics());
    Column id = table.column(group);
    Column values = table.column(value);
    snapshot.forEach(table, row -> groups[(int) row.getLong(id)].accept(row.getLong(values)));
    return groups;
  }

  private static long total(Snapshot snapshot, Table table, String name) {
    Column column = table.column(name);
    long[] total = {0};
    snapshot.forEach(table, row -> total[0] += row.getLong(column));
    return total[0];
  }

  private static long sum(LongSummaryStatistics[] groups) {
    return Stream.of(groups).mapToLong(LongSummaryStatistics::getSum).sum();
  }

  private static boolean isOneTo(long last, LongSummaryStatistics numbers) {
    return numbers.getCount() == last
        && numbers.getSum() == last * (last + 1) / 2
        && (last == 0 || numbers.getMax() == last);
  }

  private static void expect(Faults faults, boolean condition, String what) {
    if (!condition) {
      faults.add(what + " do not add up");
    }
  }
}

package io.qcc.sim.tpcc;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.sim.workload.Faults;
import io.qcc.sim.workload.Work;
import io.qcc.store.Rows;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.store.Table;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TpccTest {
  @Test
  void ordersAreReallyInsertedAndALostLineIsFound() {
    Store store = Store.inMemory();
    try (Tpcc tpcc = new Tpcc(store, 1, Work.NONE, null)) {
      Runnable client = tpcc.newClient(new SplittableRandom(1));
      IntStream.range(0, 400).forEach(i -> client.run());
      Table lines = store.table("order_line");
      Faults faults = new Faults();
      tpcc.validate(faults);
      assertThat(faults.named()).isEmpty();
      try (Snapshot snapshot = store.snapshot()) {
        long orders = snapshot.rowCount(store.table("orders"));
        assertThat(orders).isBetween(150L, 250L);
        assertThat(snapshot.rowCount(lines)).isBetween(8 * orders, 12 * orders);
      }

      store.run(Rows.create().whole(lines), txn -> txn.scan(lines).get(0).delete());
      tpcc.validate(faults);
      assertThat(faults.named()).anyMatch(fault -> fault.contains("order lines"));
    }
  }
}

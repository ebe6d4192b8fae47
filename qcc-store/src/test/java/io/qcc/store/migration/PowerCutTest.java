package io.qcc.store.migration;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.SimulatedDisk;
import io.qcc.store.SimulatedStore;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** The power is cut at each operation on a file, in each kind of migration and the write after. */
class PowerCutTest {
  private static final SimulatedStore CRAMPED = new SimulatedStore(100_000, 1L << 30, false);

  private static final List<String> SETUP =
      List.of(
          "create table shop (id int primary key)",
          "insert into shop values (1), (2)",
          "create table sale (pad int, id int primary key, shop int, amount int, note varchar)",
          "insert into sale values (0, 5, 1, 10, 'a'), (0, 3, 2, 20, 'b'), (0, 9, 2, 30, 'c')",
          "create index by_amount on sale (amount)",
          "create materialized view totals as select shop, sum(amount) from sale group by shop");

  private static final List<String> MIGRATIONS =
      List.of(
          "alter table sale add state varchar not null default 'new'",
          "alter table sale drop pad",
          "alter table sale alter amount type decimal(9, 2)",
          "alter table sale add unique (note), add check (amount > 0)",
          "alter table sale add foreign key (shop) references shop",
          "alter table shop rename to branch",
          "alter table sale rename amount to price",
          "alter table sale alter state drop not null, alter state set default 'old'",
          "alter table sale drop constraint sale_note_key",
          "alter table sale alter id type numeric",
          "create table copy as select * from sale");

  /** It is in the log before each migration and after it, so replay meets both layouts. */
  private static final String WRITE = "update sale set shop = 3 - shop, note = note || '.'";

  @Test
  void aMigrationIsWholeOrAbsentAndDurableOnceItReturns() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    Random random = new Random(1);
    try (Store store = CRAMPED.open(disk)) {
      SETUP.forEach(store::execute);
      for (String migration : MIGRATIONS) {
        assertThat(cutThroughout(migration, store, disk, random)).isGreaterThan(3);
        assertThat(cutThroughout(WRITE, store, disk, random)).isPositive();
      }
    }
  }

  /** Returns the number of cuts. */
  private static int cutThroughout(String sql, Store store, SimulatedDisk disk, Random random)
      throws IOException {
    String before = stateOf(store);
    List<SimulatedDisk> cuts = new ArrayList<>();
    disk.observe(() -> cuts.add(disk.afterPowerLoss(random)));
    store.execute(sql);
    disk.observe(() -> {});
    String after = stateOf(store);

    assertThat(after).as(sql).isNotEqualTo(before);
    assertThat(recover(disk.afterPowerLoss(random))).as(sql).isEqualTo(after);
    for (SimulatedDisk cut : cuts) {
      assertThat(recover(cut)).as(sql).isIn(before, after);
    }
    return cuts.size();
  }

  private static String recover(SimulatedDisk disk) throws IOException {
    SimulatedStore.check(disk);
    try (Store store = CRAMPED.open(disk)) {
      return stateOf(store);
    }
  }

  /** The digest leaves out constraints, indexes and views, so those are asked too. */
  private static String stateOf(Store store) {
    String amount = store.table("sale").schema().indexOf("price") < 0 ? "amount" : "price";
    String byIndex =
        "select id from sale where " + amount + " > 15 order by " + amount + " limit 5";
    try (Snapshot snapshot = store.snapshot()) {
      assertThat(snapshot.query("explain " + byIndex).toList().toString()).contains("by_amount");
      List<Object> parts = new ArrayList<>();
      parts.add(snapshot.digest());
      parts.add(snapshot.query(byIndex).toList());
      parts.add(snapshot.query("select * from totals order by 1").toList());
      parts.add(snapshot.query("describe sale").toList());
      parts.add(store.table("sale").schema().constraints());
      return parts.toString();
    }
  }
}

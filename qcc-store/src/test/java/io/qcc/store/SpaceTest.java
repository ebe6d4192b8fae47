package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.disk.Reserve;
import io.qcc.store.failure.StoreFailedException;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.table.RowKey;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The space of dropped tables and deleted rows comes back by itself, even on a full disk. */
class SpaceTest {
  private static final SimulatedStore ROOMY = new SimulatedStore(1 << 26, 1 << 25, false);
  private static final SimulatedStore TINY = new SimulatedStore(200_000, 1 << 18, false);

  private static final List<Consumer<Store>> STEPS =
      List.of(
          store -> fill(store, "first", 6_000, 6_010),
          store -> store.execute("update first set name = 'new' where id < 9").close(),
          store -> store.execute("delete from first where id = 11").close(),
          store -> fill(store, "last", 3_000, 3_010),
          store -> store.dropTable("small"),
          store -> store.dropTable("first"),
          store -> store.execute("delete from second where id % 100 > 0").close(),
          store -> fill(store, "last", 3_010, 3_020));

  private final SimulatedDisk disk = new SimulatedDisk();

  @Test
  void aDroppedTableGivesItsSpaceBackAtOnceWhereverItLies() throws IOException {
    try (Store store = ROOMY.open(disk)) {
      create(store, "first", 20_000);
      long first = pageBytes();
      create(store, "last", 3_000);
      long last = pageBytes() - first;
      store.dropTable("first");
      assertThat(pageBytes()).isLessThan(last + 1_000);
      assertThat(sum(store, "last")).isEqualTo(sumUpTo(3_000));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"checkpoints", "closing"})
  void scatteredDeletionsGiveMostOfItBack(String how) throws IOException {
    long full;
    String digest;
    try (Store store = ROOMY.open(disk)) {
      create(store, "first", 40_000);
      full = pageBytes();
      store.execute("delete from first where id % 100 > 0").close();
      digest = Bank.digest(store);
      if (how.equals("checkpoints")) {
        store.checkpoint();
        store.checkpoint();
        assertThat(pageBytes()).isLessThan(full / 30);
      }
    }
    assertThat(pageBytes()).isLessThan(full / 30);
    try (Store store = ROOMY.open(disk)) {
      assertThat(Bank.digest(store)).isEqualTo(digest);
    }
  }

  @Test
  void anOpenSnapshotKeepsJustWhatItSeesAndThatMovesToo() throws IOException {
    try (Store store = TINY.open(disk)) {
      create(store, "first", 20_000);
      create(store, "last", 6_000);
      long full = pageBytes();
      try (Snapshot before = store.snapshot()) {
        store.dropTable("first");
        store.checkpoint();
        assertThat(before.query("select sum(n) from first").toList())
            .hasToString("[[" + sumUpTo(20_000) + "]]");
        try (Snapshot after = store.snapshot()) {
          String digest = after.digest();
          store.dropTable("last");
          before.close();
          store.checkpoint();
          assertThat(pageBytes()).isBetween(full / 8, full / 3);
          assertThat(after.digest()).isEqualTo(digest);
        }
      }
      store.checkpoint();
      assertThat(pageBytes()).isLessThan(100);
    }
  }

  @Test
  void pagesThatAreRewrittenAtEachCheckpointAreNotMovedAsWell() throws IOException {
    try (Store store = ROOMY.open(disk)) {
      create(store, "first", 20_000);
      for (int round = 0; round < 4; round++) {
        store.execute("update first set n = n - 1, name = name where id % 2048 = 0").close();
        long read = disk.bytesRead;
        store.checkpoint();
        assertThat(disk.bytesRead - read).isLessThan(1_000);
      }
    }
  }

  /** The other table's changes are only in the log, and need far more room than the reserve has. */
  @Test
  void aTableCanBeDroppedWhenOthersHaveFilledTheDisk() throws IOException {
    try (Store store = ROOMY.open(disk)) {
      create(store, "first", 20_000);
      create(store, "last", 0);
      fill(store, "last", 0, 10_000);
      disk.limitTo(disk.usedBytes());

      store.dropTable("first");
      fill(store, "last", 10_000, 11_000);
      assertThat(disk.list()).contains(Reserve.NAME);
    }
    try (Store store = ROOMY.open(disk)) {
      assertThat(sum(store, "last")).isEqualTo(sumUpTo(11_000));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {500, 700, 900, 1_100, 1_300, 1_500})
  void aTableThatHasFilledTheDiskCanBeDroppedAfterReopening(int kilobytes) throws IOException {
    disk.limitTo(kilobytes << 10);
    try (Store store = TINY.open(disk)) {
      create(store, "last", 2_000);
      create(store, "first", 0);
      assertThatThrownBy(() -> fill(store, "first", 0, 1_000_000))
          .isInstanceOf(StoreFailedException.class);
    }
    disk.limitTo(disk.usedBytes());
    try (Store store = TINY.open(disk)) {
      store.execute("drop table first").close();
      fill(store, "last", 2_000, 2_500);
      assertThat(sum(store, "last")).isEqualTo(sumUpTo(2_500));
    }
    assertThat(disk.usedBytes()).isLessThan(200 << 10);
  }

  @Test
  void aDropThatFreesTooLittleFailsTheStoreAndIsStillDurable() throws IOException {
    try (Store store = ROOMY.open(disk)) {
      create(store, "first", 10);
      store.createTable(LongValuesTest.NOTES);
      LongStream.range(0, 6)
          .forEach(id -> LongValuesTest.put(store, id, LongValuesTest.text(id, 200_000)));
      disk.limitTo(disk.usedBytes());
      assertThatThrownBy(() -> store.dropTable("first")).isInstanceOf(StoreFailedException.class);
    }
    try (Store store = ROOMY.open(disk.afterPowerLoss(new Random(0)))) {
      assertThat(store.findTable("first")).isEmpty();
      assertThat(store.execute("select count(*) from notes").toList()).hasToString("[[6]]");
    }
  }

  @Test
  void aDropNeverOutlivesACommitThatCameBeforeIt() throws IOException {
    try (Store store = new SimulatedStore(1 << 26, 1 << 25, true).open(disk)) {
      create(store, "first", 0);
      create(store, "last", 0);
      fill(store, "last", 0, 10);
      store.dropTable("first");
      for (int seed = 0; seed < 5; seed++) {
        try (Store reopened = ROOMY.open(disk.afterPowerLoss(new Random(seed)))) {
          assertThat(Bank.digest(reopened)).isEqualTo(Bank.digest(store));
        }
      }
    }
  }

  @ParameterizedTest(name = "power lost: {0}")
  @ValueSource(booleans = {true, false})
  void aFaultAtAnyStepOfDroppingOrMovingLosesNothing(boolean powerLost) throws IOException {
    try (Store store = ROOMY.open(disk)) {
      create(store, "first", 6_000);
      create(store, "small", 10);
      create(store, "second", 3_000);
      create(store, "last", 3_000);
      store.execute("create index by_n on last (n)").close();
      store.execute("update last set name = lpad(name, 3000, '.') where id < 50").close();
    }
    List<String> states = new ArrayList<>();
    SimulatedDisk whole = disk.copy();
    play(whole, store -> states.add(stateOf(store)));
    assertThat(whole.get("qcc.pages").length).isLessThan((int) pageBytes() - 150_000);
    int stride = Integer.getInteger("qcc.tortureRounds", 1) > 5 ? 1 : 2;
    for (int nth = powerLost ? 0 : 1; nth < whole.operations; nth += stride) {
      SimulatedDisk failing = disk.copy().failAt(nth, powerLost);
      int done = play(failing, store -> {});
      SimulatedDisk left = failing.afterPowerLoss(new Random(nth));
      SimulatedStore.check(left);
      try (Store store = ROOMY.open(left)) {
        assertThat(stateOf(store))
            .as("operation %d", nth)
            .isIn(states.subList(done, Math.min(states.size(), done + 2)));
      }
    }
  }

  /** Returns how many steps were acknowledged. */
  private static int play(SimulatedDisk disk, Consumer<Store> atEachState) {
    int[] done = {0};
    Throwable failure =
        catchThrowable(
            () -> {
              try (Store store = ROOMY.open(disk)) {
                for (atEachState.accept(store); done[0] < STEPS.size(); done[0]++) {
                  STEPS.get(done[0]).accept(store);
                  atEachState.accept(store);
                }
              }
            });
    if (failure != null) {
      assertThat(failure)
          .isInstanceOfAny(IOException.class, UncheckedIOException.class)
          .hasMessageContaining(SimulatedDisk.FAILURE);
    }
    return done[0];
  }

  private static String stateOf(Store store) {
    return store.tables().stream()
        .map(table -> table.schema().name())
        .map(name -> "select count(*), sum(n), sum(length(name)), '" + name + "' from " + name)
        .map(query -> store.execute(query).toList())
        .toList()
        .toString();
  }

  private long pageBytes() {
    return disk.get("qcc.pages").length;
  }

  private static void create(Store store, String name, int rows) {
    store.createTable(
        Schema.dimension(name)
            .column("id", Type.INTEGER)
            .column("n", Type.INTEGER)
            .column("name", Type.STRING)
            .key("id"));
    fill(store, name, 0, rows);
    store.checkpoint();
  }

  private static void fill(Store store, String name, int from, int to) {
    Table table = store.table(name);
    Column n = table.column("n");
    Column text = table.column("name");
    for (int first = from; first < to; first += 1_000) {
      long[] ids = LongStream.range(first, Math.min(to, first + 1_000)).toArray();
      store.run(
          Rows.writing(table, LongStream.of(ids).boxed().toArray()),
          txn ->
              LongStream.of(ids)
                  .forEach(id -> txn.insert(table, id).set(n, noise(id)).set(text, "row " + id)));
    }
  }

  private static long noise(long id) {
    return RowKey.mix(id) >>> 24;
  }

  private static long sumUpTo(int rows) {
    return LongStream.range(0, rows).map(SpaceTest::noise).sum();
  }

  private static long sum(Store store, String name) {
    return ((Number) store.execute("select sum(n) from " + name).toList().get(0).get(0))
        .longValue();
  }
}

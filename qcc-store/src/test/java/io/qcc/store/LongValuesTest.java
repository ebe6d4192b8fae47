package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Long values lie in overflow pages, which are read, written and freed by themselves. */
class LongValuesTest {
  static final Schema NOTES =
      Schema.dimension("notes").column("id", Type.INTEGER).column("text", Type.STRING).key("id");

  private static final SimulatedStore ROOMY = new SimulatedStore(1 << 26, 1 << 25, false);
  private static final SimulatedStore TINY = new SimulatedStore(200_000, 1 << 19, false);

  private SimulatedDisk disk = new SimulatedDisk();

  /** Returns a string that depends on its number at both ends. */
  static String text(long number, int length) {
    return number + "x".repeat(length) + number;
  }

  @Test
  void aReadOrAWriteByKeyCostsItsRow() throws IOException {
    for (int length : new int[] {1_000, 100_000}) {
      disk = new SimulatedDisk();
      try (Store store = ROOMY.open(disk)) {
        store.createTable(NOTES);
        IntStream.range(0, 2_000_000 / length).forEach(id -> put(store, id, text(id, length)));
      }
      try (Store store = ROOMY.open(disk)) {
        long read = disk.bytesRead;
        assertThat(get(store, 7)).isEqualTo(text(7, length));
        assertThat(disk.bytesRead - read).isBetween((long) length, length + 100_000L);

        long written = disk.bytesWritten;
        put(store, 9, text(-9, length));
        store.checkpoint();
        assertThat(disk.bytesWritten - written).isLessThan(2L * length + 100_000);
      }
    }
  }

  @Test
  void anUpdateOfMoreThanFitsInMemoryReadsAndWritesEachValueAboutOnce() throws IOException {
    for (int length : new int[] {1_000, 50_000}) {
      disk = new SimulatedDisk();
      try (Store store = ROOMY.open(disk)) {
        store.createTable(NOTES);
        IntStream.range(0, 3_000_000 / length).forEach(id -> put(store, id, text(id, length)));
      }
      try (Store store = TINY.open(disk)) {
        long read = disk.bytesRead;
        long written = disk.bytesWritten;
        store.execute("update notes set text = text || '!'").close();
        assertThat(disk.bytesRead - read).isBetween(3_000_000L, 7_000_000L);
        assertThat(disk.bytesWritten - written).isBetween(3_000_000L, 7_000_000L);
        assertThat(get(store, 7)).isEqualTo(text(7, length) + "!");
      }
    }
  }

  @Test
  void valuesThatAreOverwrittenOrDeletedGiveTheirSpaceBack() throws IOException {
    try (Store store = ROOMY.open(disk)) {
      store.createTable(NOTES);
      IntStream.range(0, 1_000).forEach(id -> put(store, id, text(id, 2_000)));
      store.checkpoint();
      store.execute("update notes set text = 'short' where id % 20 = 1").close();
      store.execute("delete from notes where id % 20 > 1").close();
    }
    assertThat(disk.get("qcc.pages").length).isBetween(100_000, 200_000);
    try (Store store = ROOMY.open(disk)) {
      assertThat(get(store, 980)).isEqualTo(text(980, 2_000));
    }
  }

  @Test
  void equalValuesAreEqualWhereverEachLies() {
    try (Store store = Store.inMemory()) {
      store.createTable(NOTES);
      for (int id = 0; id < 12; id++) {
        put(store, id, text(id % 3, 40_000));
        store.execute("select max(text) from notes").toList(); // This packs the page.
      }
      assertThat(store.execute("select count(*) from notes group by text").toList())
          .hasToString("[[4], [4], [4]]");
      assertThat(store.execute("select count(distinct text) from notes").toList())
          .hasToString("[[3]]");
    }
  }

  static IntStream seeds() {
    return IntStream.range(0, Math.min(50, 1 + Integer.getInteger("qcc.tortureRounds", 1)));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theyAgreeWithAModelThroughSnapshotsEvictionAndPowerCuts(int seed) throws IOException {
    Random random = new Random(seed);
    Map<Long, String> model = new HashMap<>();
    TINY.open(disk).close();
    for (int life = 0; life < 3; life++) {
      try (Store store = TINY.open(disk)) {
        store.findTable("notes").orElseGet(() -> store.createTable(NOTES));
        Deque<Map.Entry<Snapshot, Map<Long, String>>> open = new ArrayDeque<>();
        for (int step = 0; step < 200; step++) {
          change(store, model, random);
          if (random.nextInt(15) == 0) {
            open.add(Map.entry(store.snapshot(), Map.copyOf(model)));
          }
          while (open.size() > (step == 199 ? 0 : 2)) {
            try (Snapshot oldest = open.element().getKey()) {
              assertThat(contents(store, oldest).equals(open.remove().getValue())).isTrue();
            }
          }
        }
        disk = disk.afterPowerLoss(random);
      }
      SimulatedStore.check(disk);
    }
    try (Store store = TINY.open(disk)) {
      try (Snapshot snapshot = store.snapshot()) {
        assertThat(contents(store, snapshot).equals(model)).isTrue();
      }
      store.execute("update notes set text = text || 'y'").close();
      store.dropTable("notes");
    }
    assertThat(disk.get("qcc.pages").length).as("what has leaked").isLessThan(100);
  }

  /** Dropping a table leaves a gap, into which the pages that the others are using then move. */
  @Test
  void theyCanBeReadAndWrittenWhileTheirPagesMove() throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(2);
    String digest;
    try (Store store = TINY.open(disk)) {
      store.createTable(NOTES);
      IntStream.range(0, 100).forEach(id -> put(store, id, text(id, 9_000)));
      AtomicBoolean stop = new AtomicBoolean();
      List<Future<?>> users =
          List.of(
              threads.submit(() -> useUntil(stop, store, 0)),
              threads.submit(() -> useUntil(stop, store, 1)));
      try {
        for (int round = 0; round < 6; round++) {
          store.execute("create table gap as select * from notes").close();
          assertThat(store.execute("select count(*) from gap where length(text) > 9000").toList())
              .hasToString("[[100]]");
          store.execute("update notes set text = text || ''").close();
          store.dropTable("gap");
        }
      } finally {
        stop.set(true);
        threads.shutdown();
      }
      for (Future<?> user : users) {
        user.get();
      }
      digest = Bank.digest(store);
      disk = disk.afterPowerLoss(new Random(0));
    }
    SimulatedStore.check(disk);
    try (Store store = TINY.open(disk)) {
      assertThat(Bank.digest(store)).isEqualTo(digest);
    }
  }

  /** Reads and rewrites every second row. */
  private static void useUntil(AtomicBoolean stop, Store store, int first) {
    for (int turn = first; !stop.get(); turn += 2) {
      assertThat(get(store, turn % 100)).isEqualTo(text(turn, 9_000));
      put(store, turn % 100, text(turn + 100, 9_000));
    }
  }

  private static void change(Store store, Map<Long, String> model, Random random) {
    long id = random.nextInt(150);
    int[] lengths = {3, 70, 900, 5_000, 5_000, 40_000};
    String text = text(random.nextInt(1_000), lengths[random.nextInt(lengths.length)]);
    int choice = random.nextInt(40);
    if (choice == 0) {
      store.checkpoint();
    } else if (choice == 1) {
      store.execute("delete from notes where id % 3 = ?", id % 3).close();
      model.keySet().removeIf(key -> key % 3 == id % 3);
    } else if (choice < 5) {
      store.execute("update notes set text = ? where id % 30 = ?", text, id % 30).close();
      model.replaceAll((key, old) -> key % 30 == id % 30 ? text : old);
    } else if (choice < 10) {
      assertThat(get(store, id)).isEqualTo(model.get(id));
    } else {
      put(store, id, text);
      model.put(id, text);
    }
  }

  private static Map<Long, String> contents(Store store, Snapshot snapshot) {
    Table notes = store.table("notes");
    Map<Long, String> rows = new HashMap<>();
    snapshot.forEach(
        notes,
        row -> rows.put(row.getLong(notes.column("id")), row.getString(notes.column("text"))));
    return rows;
  }

  static void put(Store store, long id, String text) {
    Table notes = store.table("notes");
    store.run(
        Rows.writing(notes, id), txn -> txn.upsert(notes, id).set(notes.column("text"), text));
  }

  static String get(Store store, long id) {
    Table notes = store.table("notes");
    return store.call(
        Rows.reading(notes, id),
        txn -> txn.find(notes, id).map(row -> row.getString(notes.column("text"))).orElse(null));
  }
}

package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.failure.ForeignKeyException;
import io.qcc.store.table.TableState;
import io.qcc.store.txn.TransactionRunner;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Indexes on a table that is several times as large as the memory budget. */
class StoredIndexesTest {
  private static final long BUDGET = 400_000;
  private static final long PAGE = 16 << 10;
  private static final SimulatedStore SMALL = new SimulatedStore(BUDGET, Long.MAX_VALUE, false);

  /** It has 90,000 sales, of which each shop from 1 to 9,000 has ten that are far apart. */
  private static SimulatedDisk filled;

  private SimulatedDisk disk;
  private Store store;

  @BeforeAll
  static void fill() throws IOException {
    filled = new SimulatedDisk();
    try (Store store = SMALL.open(filled)) {
      store.execute("create table n (i int)");
      store.execute(
          IntStream.range(0, 300)
              .mapToObj(i -> "(" + i + ")")
              .collect(Collectors.joining(",", "insert into n values ", "")));
      store.execute("create table shop (id int primary key)");
      store.execute(
          "insert into shop select a.i * 300 + b.i from n a, n b where a.i <= 30 order by 1");
      store.execute("create table sale (seq int, shop int references shop, amount int)");
      store.execute(
          "insert into sale select %1$s, 1 + %1$s * 7919 %% 9000, %1$s * 104729 %% 90000"
              .formatted("(a.i * 300 + b.i)")
              .concat(" from n a, n b order by 1"));
      store.execute("create index by_shop on sale (shop, amount)");
      store.execute("create table big (id int primary key, n int)");
      store.execute("create table one (ref int)");
      store.execute("insert into one values (104729)");
    }
    try (Store store = new SimulatedStore(1 << 26, Long.MAX_VALUE, false).open(filled)) {
      store.execute("insert into big select seq * 104729 % 1000003, seq from sale");
    }
  }

  @BeforeEach
  void open() throws IOException {
    disk = filled.copy();
    store = SMALL.open(disk);
  }

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void theFirstQueryAfterOpeningReadsAFewPages() {
    long misses = store.stats().cacheMisses();
    assertThat(store.execute("select seq from sale where shop = 1 and amount = 0").toList())
        .hasToString("[[0]]");
    assertThat(store.stats().cacheMisses() - misses).isLessThan(10);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          select n from big where id in (?, ?)                                  | [[0], [1]]
          select n from one join big on id = ref where ref in (?, ?)            | [[1]]
          select n from one join big on id = ref where ref + 0 in (?, ?)        | [[1]]
          select n from big join one on id = ref where ref + 0 in (?, ?)        | [[1]]
          select n from one left join big on id = ref where ref + 0 in (?, ?)   | [[1]]
          select sum(n) from one join big on id = ref where ref + 0 in (?, ?)   | [[1]]
          """)
  void aFewKeysAreLookedUp(String query, String rows) {
    long misses = store.stats().cacheMisses();
    assertThat(store.execute(query, 0, 104_729).toList()).hasToString(rows);
    // Each of the table's two columns has 44 pages, and no zone map helps.
    assertThat(store.stats().cacheMisses() - misses).isLessThan(15);
  }

  @Test
  void anIndexIsUsedOnlyWhereItIsCheaperThanTheScan() {
    store.execute("create index by_seq on sale (seq)");
    // Beside a view, these are not tried as short queries, so the choice is the scan's own.
    store.execute("create materialized view v as select sum(amount) from sale");
    assertPlan("shop between 100 and 219", 1200, "by the ordered index by_shop");
    assertPlan("shop in (5, 6, 7) and amount >= 0", 30, "by the ordered index by_shop");
    assertPlan("shop between 100 and 999", 9000, "scan sale");
    assertPlan("shop > 100 and seq < 3", 2, "by the ordered index by_seq");
    // Zone maps leave the scan one page.
    assertPlan("seq between 100 and 1299", 1200, "scan sale");
  }

  @Test
  void aViewReadsOnlyThePagesThatHaveChanged() {
    store.execute(
        "create materialized view v as select sum(amount), sum(seq), sum(shop) from sale");
    String query = "select sum(amount) from sale";
    long before = store.stats().cacheMisses();
    assertThat(store.execute(query).toList()).hasToString("[[4049955000]]");
    assertThat(store.stats().cacheMisses() - before).isGreaterThan(60);
    store.execute("update sale set amount = amount + 1 where shop = 1 and amount = 0");
    before = store.stats().cacheMisses();
    assertThat(store.execute(query).toList()).hasToString("[[4049955001]]");
    assertThat(store.stats().cacheMisses() - before).isLessThan(15);
  }

  @Test
  void aBuildStaysWithinTheBudgetAndOneThatIsCutShortLeavesNoPage() {
    TransactionRunner runner = new TransactionRunner(store.database);
    AtomicLong mostCached = new AtomicLong();
    AtomicInteger checks = new AtomicInteger();
    Runnable watch =
        () -> {
          mostCached.accumulateAndGet(store.stats().cacheBytes(), Math::max);
          checks.incrementAndGet();
        };
    addOrder(runner, new int[] {2}, watch);
    assertThat(mostCached.get()).isLessThan(BUDGET + 6 * PAGE);
    OrderAudit.check(store);

    int nearlyAll = checks.getAndSet(0) - 10;
    Runnable cancel =
        () -> {
          if (checks.incrementAndGet() == nearlyAll) {
            throw new CancellationException();
          }
        };
    assertThatThrownBy(() -> addOrder(runner, new int[] {0}, cancel))
        .isInstanceOf(CancellationException.class);
    assertThat(OrderAudit.ordersOf(store, "sale")).containsExactly("[1, 2]", "[2]");
    List.of("sale", "shop", "n", "big", "one").forEach(name -> store.execute("drop table " + name));
    store.database.pager.awaitReleases();
    assertThat(store.stats().cacheBytes()).isZero();
  }

  @Test
  void anOrderStaysWhileAnIndexOrAConstraintNeedsIt() throws IOException {
    store.execute("create table t (id int primary key, a int, b int unique)");
    store.execute("insert into t values (3, 1, 1), (1, null, 2)");
    for (String index :
        List.of("i on t (a)", "j on t using inverted (a)", "k on t (b)", "l on t (id)")) {
      store.execute("create index " + index);
    }
    for (String index : List.of("i", "k", "l")) {
      store.execute("drop index " + index);
      assertThat(OrderAudit.ordersOf(store, "t")).containsExactly("[0]", "[2]", "[1]");
    }
    store.execute("drop index j");
    crashAndReopen();
    assertThat(OrderAudit.ordersOf(store, "t")).containsExactly("[0]", "[2]");
    assertThat(store.execute("explain select * from t where b > 1").toList().toString())
        .contains("by the constraint t_b_key");
  }

  @Test
  void aTableWithNoIndexHasOnlyItsColumnsAndAnIndexShrinksWithItsRows() {
    store.execute("create table plain (a int, b int)");
    store.execute("create table counted (id int primary key, b int)");
    for (String table : List.of("plain", "counted")) {
      store.execute("insert into " + table + " select seq, amount from sale where seq < 10000");
      assertThat(indexPagesOf(table)).isZero();
    }

    long full = indexPagesOf("sale");
    store.execute("delete from sale where seq % 10 > 0");
    assertThat(indexPagesOf("sale")).isBetween(1L, full / 4);
    store.execute("delete from sale");
    assertThat(indexPagesOf("sale")).isZero();
  }

  @Test
  void aParentRowIsDeletedByALookUpAndWithNoSnapshot() {
    Table shop = store.table("shop");
    long pauses = store.stats().pauses().count();
    long misses = store.stats().cacheMisses();
    store.run(Rows.writing(shop, 9001), txn -> txn.get(shop, 9001).delete());
    assertThatThrownBy(() -> store.run(Rows.writing(shop, 77), txn -> txn.get(shop, 77).delete()))
        .isInstanceOf(ForeignKeyException.class);
    assertThat(store.stats().pauses().count()).isEqualTo(pauses);

    assertThat(store.execute("delete from shop where id > 9001").toList()).hasToString("[[298]]");
    assertThatThrownBy(() -> store.execute("delete from shop where id >= 9000"))
        .isInstanceOf(ForeignKeyException.class);
    assertThat(store.stats().cacheMisses() - misses).isLessThan(20);
  }

  @Test
  void replayTouchesEachPageOfAnIndexAFewTimesAndNotOnceForEachRow() throws IOException {
    store.close();
    store = new SimulatedStore(1 << 26, Long.MAX_VALUE, false).open(disk);
    store.execute("create table t (id int primary key)");
    Table table = store.table("t");
    long[] keys = new Random(1).longs(40_000).toArray();
    for (int half = 0; half < 2; half++) {
      long[] some = LongStream.of(keys).skip(20_000L * half).limit(20_000).toArray();
      store.checkpoint();
      store.run(
          Rows.create().writeAll(table, LongStream.of(some).boxed().toList()),
          txn -> LongStream.of(some).forEach(key -> txn.insert(table, key)));
    }
    store.execute("delete from t where id % 4 = 0");
    store.execute("update sale set amount = -amount where seq % 20 = 0");
    String digest = Bank.digest(store);

    crashAndReopen();
    assertThat(store.stats().cacheMisses()).isLessThan(2000);
    assertThat(Bank.digest(store)).isEqualTo(digest);
    OrderAudit.check(store);
    try (Snapshot snapshot = store.snapshot()) {
      assertThat(LongStream.of(keys).limit(500))
          .allMatch(key -> snapshot.find(store.table("t"), key).isPresent() == (key % 4 != 0));
    }
  }

  private long indexPagesOf(String name) {
    TableState table = store.database.catalog().table(name).handle().state();
    return table.pages().count()
        - table.live.pages().count()
        - Stream.of(table.columns).mapToLong(column -> column.pages().count()).sum();
  }

  private void crashAndReopen() throws IOException {
    disk = disk.copy();
    store.close();
    store = SMALL.open(disk);
  }

  private static void addOrder(TransactionRunner runner, int[] order, Runnable checkLimits) {
    runner.runOnTables(
        catalog -> Set.of("sale"),
        txn -> txn.fork(txn.catalog().table("sale").handle()).addOrder(order, checkLimits));
  }

  private void assertPlan(String condition, long rows, String access) {
    String query = "select count(*) from sale where " + condition;
    assertThat(store.execute("explain " + query).toList().toString()).contains(access);
    assertThat(store.execute(query).toList()).containsExactly(List.of(rows));
  }
}

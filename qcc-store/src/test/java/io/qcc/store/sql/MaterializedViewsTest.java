package io.qcc.store.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the corpus cannot say of materialized views, since it needs tables of many pages. */
class MaterializedViewsTest {
  private static final String USES_VIEW = "read the materialized view v";

  private final Store store = Store.inMemory();

  @AfterEach
  void close() {
    store.close();
  }

  /** Each change touches one page of eight, so the view subtracts it and does not start afresh. */
  @ParameterizedTest(name = "seed {0}")
  @ValueSource(longs = {1, 2})
  void subtractingPagesLeavesEverySumExact(long seed) {
    fill(16_000);
    store.execute("create table shop (id int primary key, city text)");
    store.execute("insert into shop select i, 'city ' || i % 3 from numbers where i < 5000");
    store.execute("create table sale (id int, shop int, note text, n int, x numeric, d double)");
    store.execute("insert into sale select i, i % 6000, 'a', i, i / 8, i * 0.1 from numbers");
    String query =
        "select city, note, count(*), count(n), sum(n), avg(n), sum(x), avg(x), sum(d), avg(d)"
            + " from sale left join shop on shop = shop.id%s group by city, note";
    store.execute("create materialized view v as " + query.formatted(""));
    String served = query.formatted("") + " order by 1, 2";
    String scanned = query.formatted(" where sale.id >= 0") + " order by 1, 2";
    assertThat(plan(served)).contains(USES_VIEW);
    assertThat(plan(scanned)).doesNotContain(USES_VIEW);
    List<String> changes =
        List.of(
            "n = null, x = null, d = null, note = 'empty'",
            "n = null, x = null, d = null",
            "n = -4611686018427387904, note = 'low'",
            "n = 9223372036854775807",
            "x = 123456789012345678901234567890.5",
            "d = cast('Infinity' as double)",
            "d = 1e300",
            "d = 1e-300, n = 1, x = 0.25, note = 'a'",
            "shop = 7000",
            "note = '" + "long ".repeat(2000) + "'");
    Random random = new Random(seed);
    try (Snapshot first = store.snapshot()) {
      List<?> before = store.execute(served).toList();
      for (int round = 0; round < 40; round++) {
        int id = 3000 * random.nextInt(2) + 2 * random.nextInt(2);
        String change = changes.get(random.nextInt(changes.size()));
        store.execute("update sale set " + change + " where id in (?, ?)", id, id + 1);
        store.execute("delete from sale where id = ?", 100 + round);
        assertThat(store.execute(served).toList()).isEqualTo(store.execute(scanned).toList());
      }
      assertThat(first.query(served).toList()).isEqualTo(before);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select max(total) from (select g, sum(n) total from t group by g) s",
        "select count(*) from numbers where i < (select avg(n) from t where g = 3)",
        "select g from t group by g having sum(n) > (select avg(i) * 600 from numbers) order by 1",
        "with s as (select g, sum(n) total from t group by g) select count(*) from s a, s b",
        "select g, rank() over (order by sum(n)) from t group by g order by 1",
        "select count(n) from t union all select count(*) from numbers",
        "select g, sum(n) from (select n, g from t where g > 1) s group by cube(g) order by 1"
      })
  void itServesNestedBlocks(String query) {
    fill(3000);
    store.execute("create table t (g int, n int)");
    store.execute("insert into t select i % 5, i from numbers");
    List<?> expected = store.execute(query).toList();
    store.execute("create materialized view v as select g, sum(n) from t group by g");
    assertThat(plan(query)).contains(USES_VIEW).doesNotContain("scan t ");
    assertThat(store.execute(query).toList()).isEqualTo(expected);
  }

  @Test
  void aViewThatFailsOnOtherRowsIsPassedOver() {
    store.execute("create table t (g int, n int)");
    store.execute("create materialized view v as select g, sum(n * n) from t group by g");
    store.execute("insert into t values (1, 9000000000), (2, 3), (2, 4)");
    String query = "select sum(n * n) from t where g = 2";
    assertThat(store.execute(query).toList()).hasToString("[[25]]");
    assertThat(plan("analyze " + query)).contains("after a failure in the materialized view v");
  }

  @Test
  void aLargeViewServesOnlyWhereItIsCheaperThanTheTable() {
    fill(160_000);
    store.execute("create table t (id int primary key, g int, n int)");
    store.execute("insert into t select i, div(i, 20), i from numbers order by i");
    store.execute("create materialized view v as select g, sum(n) from t group by g");
    store.execute("create materialized view each_row as select id, sum(id) from t group by id");

    assertThat(plan("select g, sum(n) from t group by g")).contains(USES_VIEW);
    assertThat(plan("select sum(n) from t where g % 2 = 0")).contains(USES_VIEW);
    // Zone maps leave the scan one page.
    assertThat(plan("select sum(n) from t where g = 5")).contains("scan t");
    assertThat(plan("select sum(id) from t")).contains("scan t");
    long pauses = store.stats().pauses().count();
    assertThat(store.execute("select sum(id) from t where id = 5").toList()).hasToString("[[5]]");
    assertThat(store.stats().pauses().count()).as("snapshots taken").isEqualTo(pauses);
  }

  @Test
  void theSmallerOfTwoViewsServes() {
    fill(8000);
    store.execute("create table t (a int, b int, c int, n int)");
    store.execute("insert into t select i % 500, i % 2, i % 3, i from numbers");
    store.execute("create materialized view one_key as select a, sum(n) from t group by a");
    store.execute("create materialized view v as select b, c, sum(n) from t group by b, c");
    assertThat(plan("select sum(n) from t")).contains(USES_VIEW);
  }

  private void fill(int count) {
    store.execute("create table numbers (i int)");
    String some =
        IntStream.range(0, 1000).mapToObj(i -> "(" + i + ")").collect(Collectors.joining(","));
    store.execute(
        "insert into numbers with n (i) as (values %s) select a.i * 1000 + b.i from n a, n b"
                .formatted(some)
            + " where a.i < ? order by 1",
        count / 1000);
  }

  private String plan(String query) {
    return store.execute("explain " + query).toList().toString();
  }
}

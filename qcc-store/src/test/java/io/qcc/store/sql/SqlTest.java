package io.qcc.store.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.Query;
import io.qcc.store.Result;
import io.qcc.store.Rows;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.schema.Type;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SqlTest {
  private final Store store = Store.inMemory();

  @BeforeEach
  void fill() {
    store.execute("create table shop (id integer primary key, city varchar)");
    store.execute("create table sale (shop integer references shop, amount decimal(18,2))");
    store.execute("insert into shop values (1, 'Oslo'), (2, 'Lima'), (3, null)");
    store.execute("insert into sale values (1, 2.50), (1, 1), (2, 4), (null, 8)");
  }

  @AfterEach
  void close() {
    store.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      SELECT City, SUM(AMOUNT) t FROM Sale, SHOP WHERE shop = id GROUP BY 1 ORDER BY T | [[Oslo, 3.50], [Lima, 4.00]]
      select city from shop left join sale on id = shop group by city order by count(amount) desc limit 1 | [[Oslo]]
      select shop, grouping(shop), count(*) from sale where amount > 3 group by rollup(shop) | [[2, 0, 1], [null, 0, 1], [null, 1, 2]]
      select count(*), sum(amount), min(shop) from sale where false | [[0, null, null]]
      select count(*) from shop where id not in (1, null) | [[0]]
      select 7 / 2, 1 / 0, 7 % 0, -7 % 2, null or true, null and true | [[3.5, null, null, -1, true, null]]
      select 'a%' like 'a!%' escape '!', 'AB' ilike 'a_', 'a\\b', trim(leading 'x' from 'xax') | [[true, true, a\\b, ax]]
      select date '2024-01-31' + interval '1 month', date_diff('year', '2023-12-31', '2024-01-01') | [[2024-02-29T00:00, 1]]
      select cast(1.5 as integer), '12'::decimal(5,2), round(1234.5, -2), 99999999999999999999 + 1 | [[2, 12.00, 1200, 100000000000000000000]]
      select 1 as year, 2 as day order by year, day | [[1, 2]]
      select current_date = cast(now() as date) or hour(now()) in (0, 23) | [[true]]
      select true as t, count(*) + 0 from shop group by rollup(t) | [[true, 3], [null, 3]]
      select grouping(id, city) from shop where id = 1 group by cube((id, city)) | [[0], [3]]
      select make_date(2013, 1, 2), lpad('7', 3, '0'), split_part('a.b', '.', -1), least(2, null, 1) | [[2013-01-02, 007, b, 1]]
      select count(*) from shop where city is distinct from 'Oslo' and id == 3 | [[1]]
      show tables | [[sale, table], [shop, table]]
      describe shop | [[id, INTEGER, key], [city, STRING, null]]
      explain select city from shop where id = 2 | [[return city], [  search shop (3 rows) by its key where id = 2]]
      """)
  void answers(String sql, String rows) {
    assertThat(store.execute(sql).toList()).hasToString(rows);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      select citty from shop | did you mean city?
      select * from shops | did you mean shop?
      select uper(city) from shop | did you mean upper?
      select * from shop for update skip locked | is not supported
      select * from shop tablesample system (1) | is not supported
      insert into shop values (4, 'x') on duplicate key update id = 5 | is not supported
      update sale set shop = 1 limit 1 | LIMIT is not supported
      create unique index i on shop (city) | UNIQUE is not supported
      create index i on shop (city) where id > 1 | not
      create table t (a integer unique deferrable) | is not supported
      create table t like shop | is not supported
      create materialized view v as select max(amount) from sale | MIN, MAX and DISTINCT
      drop index sale cascade | is not supported
      truncate sale | TRUNCATE is not supported
      select city, count(*) from shop | must be in GROUP BY
      select id from shop where city > 1 | use CAST
      select 1; select 2 | one statement
      select ? | Parameter 1 has no value
      select * from shop anti join sale on id = shop | ANTI JOIN
      select * from shop left join sale | without ON
      select now() + interval '1.5 hours' | whole number
      selec 1 | not valid
      insert into shop values (4, 'x'), (1, 'y') | already a row 1
      insert into sale values (1, 1), (9, 1) | would refer to row 9
      delete from shop | would refer to row
      update sale set amount = amount * 50000000000000000 | overflows
      """)
  void refusesAndChangesNothing(String sql, String message) {
    String before = digest();
    assertThatThrownBy(() -> store.execute(sql).toList()).hasMessageContaining(message);
    assertThat(digest()).isEqualTo(before);
  }

  @Test
  void aParameterIsAValueAndNeverSql() {
    String city = "'; drop table sale; --";
    store.execute("insert into shop (city, id) values (?, ?)", city, 7);
    assertThat(store.execute("select id from shop where city = ? limit ?", city, 1).toList())
        .hasToString("[[7]]");
    assertThatThrownBy(() -> store.execute("select ?", 1, 2)).hasMessageContaining("not 2");
  }

  @Test
  void keysMayChangePlaces() {
    store.execute("update shop set id = 4 - id where id <> 2");
    assertThat(store.execute("select * from shop order by id").toList())
        .hasToString("[[1, null], [2, Lima], [3, Oslo]]");
  }

  @Test
  void anExactSumNeverWraps() {
    store.execute("insert into sale values (3, 90000000000000000.00)");
    doubleSales(11);
    assertThat(store.execute("select sum(amount) from sale where shop = 3").toList())
        .hasToString("[[184320000000000000000.00]]");
  }

  @Test
  void sizeAndNestingAreLimited() {
    assertThat(store.execute("select " + "(".repeat(32) + 1 + ")".repeat(32)).toList())
        .hasToString("[[1]]");
    assertThat(
            store
                .execute("select count(*) from shop where id = 0" + " or id = 1".repeat(5000))
                .toList())
        .hasToString("[[1]]");
    for (String sql :
        List.of("(".repeat(33) + 1 + ")".repeat(33), "1" + "+1".repeat(300), " ".repeat(1 << 20))) {
      assertThatThrownBy(() -> store.execute("select " + sql)).hasMessageContaining("at most");
    }
    assertThatThrownBy(() -> store.execute("select " + "not ".repeat(100_000) + "true"))
        .isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void aQueryThatIsStoppedOrTooLargeFailsAlone() {
    doubleSales(11);
    String endless = "select count(*) from sale a, sale b, sale c";
    assertThatThrownBy(
            () -> store.execute(Query.of(endless).timeout(Duration.ofMillis(50))).toList())
        .isInstanceOf(CancellationException.class)
        .hasMessageContaining("timed out");
    Query query = Query.of(endless);
    CompletableFuture.delayedExecutor(50, TimeUnit.MILLISECONDS).execute(query::cancel);
    assertThatThrownBy(() -> store.execute(query).toList()).hasMessageContaining("cancelled");
    assertThatThrownBy(
            () ->
                store
                    .execute(Query.of("select * from sale a, sale b order by 1").memory(1 << 20))
                    .toList())
        .hasMessageContaining("memory");
    assertThat(store.execute("select count(*) from sale").toList()).hasToString("[[8192]]");
  }

  @Test
  void textMeansWhatItDoesInStandardSql() {
    assertThat(
            store
                .execute(
                    "select 'a\\''b', '\ud83c\udfff\\', '//\n\n'\n\n\nfrom shop -- it's\n\n\nwhere id = 1")
                .toList())
        .containsExactly(List.of("a\\'b", "\ud83c\udfff\\", "//\n\n"));
  }

  @Test
  void aViewOrAnIndexBreaksNoQuery() {
    doubleSales(14);
    store.execute("create index i on sale (shop)");
    assertThat(
            store
                .execute(Query.of("select count(*) from sale where shop = 2").memory(1 << 20))
                .toList())
        .hasToString("[[16384]]");
    store.execute(
        "create materialized view v as select id, sum(cast(city as integer)) s from shop group by id");
    assertThat(store.execute("select count(*) from shop").toList()).hasToString("[[3]]");

    String joined =
        "select sum(amount) from sale join shop on coalesce(length(city), 0) = amount and shop = id";
    store.execute("create materialized view w as " + joined);
    assertThat(store.execute(joined).toList()).hasToString("[[65536.00]]");
    assertThatThrownBy(() -> store.table("sale").addColumn("city", Type.STRING))
        .hasMessageContaining("view w");
  }

  @Test
  void aShortStatementCannotEscapeTheLimits() {
    String doubling =
        IntStream.range(0, 40)
            .mapToObj(i -> "a" + i + " + a" + i + " a" + (i + 1))
            .collect(Collectors.joining(", "));
    assertThatThrownBy(() -> store.execute("select id a0, " + doubling + " from shop"))
        .hasMessageContaining("too large");
    doubleSales(12);
    assertThat(
            store
                .execute(Query.of("select * from sale a, sale b limit 1").memory(8 << 20))
                .toList())
        .hasSize(1);
    String plan =
        "explain select 1 from shop a left join shop k on a.id = k.id join sale on shop = k.id";
    assertThat(store.execute(plan).toList().toString())
        .contains("hash")
        .doesNotContain("nested loop");
  }

  @Test
  void aResultStreamsFromItsSnapshot() {
    doubleSales(15);
    Result result = store.execute(Query.of("select * from sale").memory(1 << 20));
    store.execute("delete from sale");
    assertThat(StreamSupport.stream(result.spliterator(), false).count()).isEqualTo(4 << 15);
  }

  @Test
  void viewsAndIndexesAgreeWithEverySnapshotWhileWritersRun() throws Exception {
    doubleSales(11);
    store.execute(
        "create materialized view v as select city, sum(amount) total from sale, shop where shop = id group by city");
    store.execute("create index i on sale using inverted (shop)");
    Table sale = store.table("sale");
    Table shop = store.table("shop");
    CompletableFuture<Void> writer =
        CompletableFuture.runAsync(
            () -> {
              for (int i = 0; i < 30_000; i++) {
                int id = 1 + i % 3;
                String city = i % 5_000 == 0 ? "city " + i : null;
                store.run(
                    Rows.writing(shop, id).append(sale),
                    txn -> {
                      txn.append(sale)
                          .setLong(sale.column("shop"), id)
                          .set(sale.column("amount"), id);
                      Optional.ofNullable(city)
                          .ifPresent(name -> txn.get(shop, id).set(shop.column("city"), name));
                    });
              }
            });
    String totals = "select city, sum(%s) from sale, shop where shop = id group by city";
    assertThat(store.execute("explain " + totals.formatted("amount")).toList().toString())
        .contains("read the materialized view v");
    try (Snapshot first = store.snapshot()) {
      do {
        try (Snapshot latest = store.snapshot()) {
          for (Snapshot snapshot : List.of(latest, first)) {
            assertSame(snapshot, totals.formatted("amount"), totals.formatted("amount + 0"));
            assertSame(
                snapshot,
                "select count(*) from sale where shop = 3",
                "select count(*) from sale where shop + 0 = 3");
          }
        }
      } while (!writer.isDone());
    }
    writer.get();
  }

  @Test
  void definitionsOutlastARestartAndGoWithTheirTable(@TempDir Path folder) throws IOException {
    try (Store durable = Store.open(folder)) {
      durable.execute("create table t (a integer, b integer)");
      durable.execute("create materialized view v as select a, sum(b) s from t group by a");
      durable.execute("create index i on t (a, b)");
      durable.execute("insert into t values (1, 2), (1, 3)");
    }
    try (Store durable = Store.open(folder)) {
      assertThat(durable.execute("select * from v").toList()).hasToString("[[1, 5]]");
      assertThat(durable.execute("explain select b from t where a = 1").toList().toString())
          .contains("index i");
      durable.execute("drop index i");
      assertThat(durable.execute("show tables").toList())
          .hasToString("[[t, table], [v, materialized view]]");
      durable.execute("drop table t");
      assertThat(durable.execute("show tables").toList()).isEmpty();
    }
  }

  private static void assertSame(Snapshot snapshot, String one, String other) {
    assertThat(snapshot.query(one).toList()).isEqualTo(snapshot.query(other).toList());
  }

  private void doubleSales(int times) {
    IntStream.range(0, times).forEach(i -> store.execute("insert into sale select * from sale"));
  }

  private String digest() {
    try (Snapshot snapshot = store.snapshot()) {
      return snapshot.digest();
    }
  }
}

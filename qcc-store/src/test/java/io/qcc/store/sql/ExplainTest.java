package io.qcc.store.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.Store;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What EXPLAIN prints, and the planner's choices as they show in it. */
class ExplainTest {
  private static Store store;

  @BeforeAll
  static void fill() {
    store = Store.inMemory();
    store.execute("create table n (i int)");
    store.execute("insert into n values " + list(200, "(%d)"));
    store.execute("create table shop (id int primary key, city text)");
    store.execute("insert into shop select i, 'city ' || i % 10 from n");
    store.execute("create table sale (id int primary key, shop int, item int, amount int)");
    store.execute(
        "insert into sale select a.i * 200 + b.i, b.i, (a.i * 200 + b.i) * 7919 % 10000, a.i"
            + " from n a, n b order by 1");
    store.execute("create index by_item on sale (item)");
    store.execute("create table wanted (item int)");
    store.execute("insert into wanted values (1), (2)");
    store.execute("create table \"odd\ntable\" (\"a \"\"b\" text)");
  }

  @AfterAll
  static void close() {
    store.close();
  }

  @Test
  void itPrintsTheTreeThatRuns() {
    assertThat(
            plan(
                "select city, sum(amount) from sale join shop on shop = shop.id where amount > ?"
                    + " group by city order by 2 desc limit 3",
                100))
        .isEqualTo(
            """
            return shop.city, sum(sale.amount)
              limit 3
                sort by sum(sale.amount) desc, keeping the top 3
                  group by shop.city: sum(sale.amount)
                    hash join on sale.shop = shop.id
                      probe: scan sale (40000 rows) where sale.amount > 100
                      build: scan shop (200 rows)""");
  }

  @Test
  void estimatesAreNearTheTruth() {
    String query =
        "select city, sum(amount) from sale join shop on shop = shop.id where amount > 100 group by city";
    for (String line : lines("analyze " + query).stream().skip(1).toList()) {
      double estimate = Double.parseDouble(line.replaceAll(".*about (\\d+) .*", "$1"));
      double rows = Double.parseDouble(line.replaceAll(".*gave (\\d+) .*", "$1"));
      assertThat(estimate).as(line).isBetween(rows / 2, rows * 2);
    }
  }

  @Test
  void anEqualityInEachArmOfAnOrGivesAHashJoin() {
    assertThat(
            plan(
                "select count(*) from sale, shop where (shop = shop.id and amount = 1 and city = 'a')"
                    + " or (shop.id = shop and amount = 2 and city = 'b')"))
        .containsPattern("hash join on (sale.shop = shop.id|shop.id = sale.shop)")
        .containsPattern("scan shop \\(200 rows\\) where .*'a'.*'b'")
        .doesNotContain("nested loop");
  }

  @Test
  void conditionsGoDownToTheScans() {
    assertThat(
            plan(
                "select * from (select shop, sum(amount) total from sale group by shop) s"
                    + " where shop < 5 and total > 9"))
        .contains("scan sale (40000 rows) where shop < 5", "filter by sum(amount) > 9");
    assertThat(
            plan("select * from (select i from n union all select amount from sale) u where i = 7"))
        .contains("union all", "where n.i = 7", "where sale.amount = 7");
  }

  @ParameterizedTest
  @ValueSource(strings = {"sale, shop", "shop, sale"})
  void theSmallerSideIsBuilt(String from) {
    String query = "select max(amount) from " + from + " where amount = shop.id";
    assertThat(plan(query)).contains("probe: scan sale", "build: scan shop");
  }

  @Test
  void theJoinThatDropsMostRowsComesFirst() {
    String query = "select count(*) from sale, shop, n where shop = shop.id and amount = i and ";
    assertThat(plan(query + "i + 0 = 1")).containsPattern("probe: scan sale.*\\n *build: scan n");
    assertThat(plan(query + "shop.id + 0 = 1"))
        .containsPattern("probe: scan sale.*\\n *build: scan shop");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "exists (select 1 from sale where amount = shop.id)",
        "not exists (select 1 from sale where amount = shop.id and item > shop.id)",
        "id not in (select amount from sale where shop = shop.id)",
        "id > (select avg(amount) from sale where shop = shop.id)",
        "id = (select amount from sale where shop = shop.id order by item limit 1)"
      })
  void aCorrelatedSubqueryIsAJoin(String condition) {
    String query = "select city from shop where " + condition;
    assertThat(plan(query)).containsPattern("hash (\\w+ )?join").doesNotContain("for each");
    assertThat(rowsGivenBy("scan sale", query)).isLessThanOrEqualTo(40_000);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          sale left join n on amount = i | hash left join on sale.amount = n.i
          n left join sale on amount = i | hash right join on sale.amount = n.i
          n full join sale on amount = i | hash full join on sale.amount = n.i
          n a join n b on a.i < b.i | nested loop join where n.i < n#2.i
          sale where not exists (select 1 from n where i = amount) | hash anti join
          sale where item = 1 or amount in (select i from n) | hash mark join
          n where i > (select max(amount) from sale where item < i) | number the values of n.i
          """)
  void aJoinSaysItsKind(String from, String words) {
    assertThat(plan("select count(*) from " + from)).contains(words);
  }

  @Test
  void whatRunsOnceIsPrintedOnce() {
    assertThat(
            plan(
                "with s as (select shop, count(*) c from sale group by shop) select a.c from s a, s b"
                    + " where a.shop = b.shop and a.c > (select min(i) from n)"))
        .containsOnlyOnce("scan sale")
        .containsOnlyOnce("scan n")
        .contains("read s as s#2", "\ns, run once: select sale.shop, count(*)")
        .contains("> subquery", "\nsubquery, run once: select min(n.i)");
  }

  @Test
  void aWideRangeIsScannedBesideAnIndex() {
    String query = "select sum(amount) from sale, n where item < ?";
    assertThat(plan(query, 20)).contains("search sale (40000 rows) by the ordered index by_item");
    assertThat(plan(query, 5000)).contains("scan sale");
    assertThat(plan("select sum(amount) from sale where item < 5000")).contains("scan sale");
  }

  @Test
  void analyzeGivesTheRowsOfEachOperator() {
    String query =
        "select city, count(*) from sale join shop on shop = shop.id and amount < 50 group by city";
    assertThat(rowsGivenBy("scan shop", query)).isEqualTo(200);
    assertThat(rowsGivenBy("hash join", query)).isEqualTo(10_000);
    assertThat(rowsGivenBy("group by", query)).isEqualTo(10);
    assertThat(lines("analyze " + query)).allMatch(line -> line.matches(".* in \\d+\\.\\d{3} ms]"));
    assertThat(lines(query)).noneMatch(line -> line.contains("gave"));
  }

  @Test
  void analyzeGivesTheAccessPathThatAJoinsKeysChose() {
    String query = "select sum(amount) from sale join wanted using (item)";
    assertThat(plan(query)).contains("scan sale");
    assertThat(plan("analyze " + query))
        .contains(
            "search sale (40000 rows) by the ordered index by_item, given a join's keys for sale.item");
    assertThat(rowsGivenBy("search sale", query)).isEqualTo(8);
  }

  @Test
  void analyzeSaysWhatWasNeverRun() {
    assertThat(
            lines("analyze select 1 from sale join shop on amount = shop.id where city = 'none'"))
        .anyMatch(line -> line.contains("scan sale") && line.endsWith("never run]"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"select i * ? from n", "select id * ? from shop where id = 2"})
  void onlyAnalyzeFailsAsTheQueryDoes(String query) {
    assertThat(plan(query, Long.MAX_VALUE)).startsWith("return i");
    assertThatThrownBy(() -> plan("analyze " + query, Long.MAX_VALUE))
        .isInstanceOf(ArithmeticException.class);
  }

  @Test
  void aShortQueryShowsItsSearches() {
    String query =
        "select city, (select count(*) from sale where item = s.item) from sale s"
            + " left join shop on shop = shop.id where s.id = ?";
    assertThat(plan(query, 5))
        .isEqualTo(
            """
            return shop.city, subquery
              nested loop left join
                outer: search sale (40000 rows) by its key where sale.id = 5
                inner: search shop (200 rows) by its key where sale.shop = shop.id
            subquery, run for each sale.item: select count(*)
              aggregate count(*)
                search sale as sale#2 (40000 rows) by the ordered index by_item where sale#2.item = sale.item""");
    assertThat(lines("analyze " + query, 5).get(0)).contains("[gave 1 row in ");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "(id + 1) * 2 - (3 - id)",
        "(id < 1 or id >= 5) and city is not null",
        "id not in (1, 2, id + 1)",
        "city not like 'a!%' escape '!'",
        "case when id <> 1 then lower(city) || 'it''s' else null end",
        "cast(id as double)",
        "count(distinct city)",
        "string_agg(city, ',' order by id desc)",
        "sum(id) over (partition by city order by id rows between 1 preceding and current row)"
      })
  void anExpressionReadsAsItWasWritten(String expression) {
    assertThat(lines("select " + expression + " from shop").get(0))
        .isEqualTo("return " + expression);
  }

  @Test
  void namesAndValuesStayOnTheirLine() {
    assertThat(plan("select 1 from \"odd\ntable\" where \"a \"\"b\" = ?", "x'\n\u001b"))
        .isEqualTo(
            "return 1\n  scan \"odd\\u000atable\" (0 rows) where \"a \"\"b\" = 'x''\\u000a\\u001b'");
  }

  @Test
  void longLinesAreCutShort() {
    String doubling = "select i from n";
    for (int level = 0; level < 30; level++) {
      doubling = "select i + i as i from (" + doubling + " limit 5) t";
    }
    assertThat(lines(doubling)).allMatch(line -> line.length() < 1000);
    assertThat(lines("select i from n where i in (" + list(5000, "%d") + ")").get(1))
        .contains("i in (0, 1, 2, ", "...")
        .hasSizeLessThan(1000);
  }

  private static long rowsGivenBy(String operator, String query) {
    List<String> found =
        lines("analyze " + query).stream().filter(line -> line.contains(operator)).toList();
    assertThat(found).hasSize(1);
    return Long.parseLong(found.get(0).replaceAll(".*gave (\\d+) .*", "$1"));
  }

  /** Leaves out the estimates and the measurements. */
  private static String plan(String query, Object... values) {
    return String.join("\n", lines(query, values)).replaceAll(" \\[(about|gave) .*]", "");
  }

  private static List<String> lines(String query, Object... values) {
    return store.execute("explain " + query, values).toList().stream()
        .map(row -> (String) row.get(0))
        .toList();
  }

  private static String list(int count, String format) {
    return IntStream.range(0, count).mapToObj(format::formatted).collect(Collectors.joining(","));
  }
}

package io.qcc.store.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.StatementInfo;
import io.qcc.store.Store;
import io.qcc.store.schema.Type;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What is known of a nested query before it runs, and how large it may grow. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class NestedQueriesTest {
  private final Store store = Store.inMemory();

  @BeforeEach
  void createTables() {
    store.execute("create table t (a integer, day date)");
    store.execute("create table u (b integer)");
  }

  @AfterEach
  void close() {
    store.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select (select a from t where day = ?)",
        "select * from (select a from t where day = ?) x",
        "with x as (select a from t where day = ?) select * from x, x y",
        "select day from t union select ?",
        "select * from t full join u on day = ?",
        "values (date '2024-01-01'), (?)",
        "select lag(day, 1, ?) over () from t",
        "delete from u where b in (select a from t where day = ?)",
        "insert into t values ((select 1), ?)"
      })
  void aParameterHasItsTypeAtAnyDepth(String sql) {
    assertThat(store.describe(sql).parameterTypes("2024-01-31"))
        .containsExactly(Optional.of(Type.DATE));
  }

  /** A question mark follows a column that may be absent. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      select * from (select day, a + 1 from t) x | day -
      with x (n) as (select b from u) select a, n from t left join x on true | a b?
      select a, b from t right join u on true | a? b
      select b, day from t full join u on true | b? day?
      select a from t union select b from u | -
      """)
  void aColumnIsTracedThroughNestedQueries(String sql, String expected) {
    assertThat(store.describe(sql).origins())
        .map(origin -> origin.map(NestedQueriesTest::shown).orElse("-"))
        .containsExactly(expected.split(" "));
  }

  @Test
  void aChainOfQueriesThatEachNameTheLastTwiceIsBoundOnce() {
    StatementInfo info = store.describe(doubling("select a from t where day = ?", 99));
    assertThat(info.parameterTypes("2024-01-31")).containsExactly(Optional.of(Type.DATE));
    assertRefused(doubling("select a from t", 5000), "at most 100 deep");
  }

  @Test
  void whatWouldGrowExponentiallyIsRefused() {
    assertRefused("select (" + doubling("select t.a", 60) + ") from t", "too large");
    assertRefused(
        "select a from t" + " where a > all (select a from t".repeat(30) + ")".repeat(30),
        "too large");
    assertRefused(
        "select " + "(select ".repeat(30) + "1" + ") between null and null".repeat(30),
        "too large");
  }

  @Test
  void outerJoinsCountTheirTablesThoughTheyNest() {
    assertThat(store.describe(fullJoins(64)).columns()).hasSize(64);
    assertRefused(fullJoins(65), "at most 64 tables");
  }

  private static String fullJoins(int tables) {
    return IntStream.range(1, tables)
        .mapToObj(i -> " full join u u" + i + " on true")
        .collect(Collectors.joining("", "select * from u", ""));
  }

  private static String doubling(String first, int length) {
    return IntStream.rangeClosed(1, length)
        .mapToObj(i -> ", q%d as (select x.a from q%d x, q%<d y)".formatted(i, i - 1))
        .collect(Collectors.joining("", "with q0 as (" + first + ")", " select a from q" + length));
  }

  private static String shown(StatementInfo.Origin origin) {
    return origin.column() + (origin.mayBeAbsent() ? "?" : "");
  }

  private void assertRefused(String sql, String message) {
    assertThatThrownBy(() -> store.describe(sql).columns())
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(message);
  }
}

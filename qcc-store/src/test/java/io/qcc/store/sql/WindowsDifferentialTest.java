package io.qcc.store.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.Query;
import io.qcc.store.Result;
import io.qcc.store.Store;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Windows against DuckDB, with so many rows that threads share them. */
@Tag("slow")
class WindowsDifferentialTest {
  private static final int ROWS = 1 << 16;

  private static final List<String> BY_PEERS =
      List.of("rank()", "dense_rank()", "percent_rank()", "cume_dist()", "count(v)", "max(s)");

  private static final List<String> BY_ROWS =
      List.of(
          "row_number()",
          "ntile(7)",
          "lag(v)",
          "lag(s, id % 5 - 2, 'none')",
          "lead(v, v % 3, id)",
          "first_value(s)",
          "last_value(v)",
          "nth_value(v, 3)",
          "sum(v)",
          "median(v)");

  private static Oracle oracle;
  private static Store store;

  @BeforeAll
  static void fill() throws SQLException {
    oracle = new Oracle();
    store = Store.inMemory();
    change("create table n (id bigint)");
    change("insert into n values (0)");
    for (int size = 1; size < ROWS; size *= 2) {
      change("insert into n select id + " + size + " from n");
    }
    change("create table t (id bigint, v bigint, s varchar)");
    change(
        "insert into t select id, nullif(id * id % 1009, 4),"
            + " 's' || cast(nullif(id * 7919 % 5003, 9) as varchar) from n");
  }

  @AfterAll
  static void close() throws SQLException {
    store.close();
    oracle.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "partition by id % 3 order by s desc nulls first",
        "partition by s, id % 2 order by v range between 200 preceding and 9 following"
      })
  void peersShareTheirResults(String window) throws SQLException {
    compare(BY_PEERS, window);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "order by v, id rows between 50 preceding and 2 following",
        "partition by id // 3 order by s, id rows between 1 following and 9 following"
      })
  void eachRowHasItsPlace(String window) throws SQLException {
    compare(BY_ROWS, window);
  }

  private static void change(String sql) {
    oracle.change(sql);
    store.execute(sql);
  }

  private static void compare(List<String> calls, String window) throws SQLException {
    String sql =
        "select %s from t window w as (%s) order by id"
            .formatted(
                calls.stream().map(call -> call + " over w").collect(Collectors.joining(", ")),
                window);
    Result shared = store.execute(Query.of(sql).threads(4));
    List<List<Object>> rows = shared.toList();
    oracle.assertAgrees(sql, shared.columns(), rows);
    assertThat(store.execute(Query.of(sql).threads(1)).toList().equals(rows)).isTrue();
  }
}

package io.qcc.store.window;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.Query;
import io.qcc.store.Store;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What windows cost, and what they refuse. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class WindowLimitsTest {
  private static final long ROWS = 1 << 19;
  private static Store store;

  @BeforeAll
  static void fill() {
    store = Store.inMemory();
    store.execute("create table t (id integer)");
    store.execute("insert into t values (0)");
    for (long size = 1; size < ROWS; size *= 2) {
      store.execute("insert into t select id + ? from t", size);
    }
  }

  @AfterAll
  static void close() {
    store.close();
  }

  /** To read each frame would take a hundred billion steps. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "sum(id)",
        "sum(id * 1e0)",
        "min(id)",
        "var_pop(id)",
        "median(id)",
        "string_agg('', '')"
      })
  void theTimeDoesNotGrowWithTheFrame(String aggregate) {
    String sql =
        "select count(x) from (select %s over (order by id range 300000 preceding) x from t)";
    assertThat(store.execute(sql.formatted(aggregate)).toList()).containsExactly(List.of(ROWS));
  }

  @Test
  void aLongWindowHeedsTheTimeOut() {
    Query endless =
        Query.of("select string_agg('x', '') over (order by id rows 300000 preceding) from t");
    assertThatThrownBy(
            () -> store.execute(endless.memory(Long.MAX_VALUE).timeout(Duration.ofMillis(100))))
        .hasMessageContaining("time");
  }

  /** The limit leaves room for the rows and their sort, as the first query shows. */
  @ParameterizedTest
  @ValueSource(strings = {"max(id)", "median(id)", "string_agg(cast(id as varchar))"})
  void whatAFunctionKeepsIsCharged(String aggregate) {
    String sql = "select count(x) from (select %s over (order by id rows 9 preceding) x from t)";
    assertThat(store.execute(limited(sql.formatted("count(*)"))).toList())
        .containsExactly(List.of(ROWS));
    assertThatThrownBy(() -> store.execute(limited(sql.formatted(aggregate))))
        .hasMessageContaining("memory");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "ntile(100000 - id)        | ntile needs 1 or more tiles, not 0",
        "nth_value(id, 99999 - id) | nth_value counts rows from 1, not 0"
      })
  void theFirstBadArgumentIsRefusedOnAnyThread(String call, String message) {
    Query query = Query.of("select " + call + " over (order by id) from t").threads(4);
    assertThatThrownBy(() -> store.execute(query))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(message);
  }

  private static Query limited(String sql) {
    return Query.of(sql).threads(1).memory(48 * ROWS);
  }
}

package io.qcc.store.exec;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.Query;
import io.qcc.store.Store;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The first rows in an order are those that a sort of all gives, ties and all. */
class TopRowsTest {
  private static final int ROWS = 20_000;
  private static Store store;

  @BeforeAll
  static void fill() {
    store = Store.inMemory();
    store.execute("create table t (id integer, few integer, tag varchar, name varchar)");
    Random random = new Random(1);
    for (int first = 0; first < ROWS; first += 1000) {
      StringJoiner rows = new StringJoiner(",", "insert into t values ", "");
      for (int id = first; id < first + 1000; id++) {
        rows.add(
            "(%d, nullif(%d, 0), nullif('t%d', 't0'), 'n%d')"
                .formatted(id, random.nextInt(5), random.nextInt(7), 100_000 + id / 3));
      }
      store.execute(rows.toString());
    }
  }

  @AfterAll
  static void close() {
    store.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "id desc",
        "id // 7 desc",
        "id // 3000 desc, few",
        "id * 7919 % 10007",
        "few",
        "few desc nulls first, id desc",
        "tag desc, few",
        "tag nulls first, name desc",
        "name desc",
        "cast(id % 5000 as numeric) * 0.5 desc"
      })
  void theFirstRowsAreThoseOfAFullSort(String order) {
    String sql = "select id, tag from t order by " + order;
    List<List<Object>> all = store.execute(sql).toList();
    for (int limit : new int[] {1, 10, 1000, 2500, ROWS + 1}) {
      for (int threads : new int[] {1, 4}) {
        assertThat(store.execute(Query.of(sql + " limit " + limit).threads(threads)).toList())
            .as("%d rows on %d threads", limit, threads)
            .isEqualTo(all.subList(0, Math.min(ROWS, limit)));
      }
    }
  }

  @Test
  void rowsThatKeepImprovingTakeLittleMemory() {
    Query latest = Query.of("select id from t order by name desc, id desc limit 1");
    assertThat(store.execute(latest.threads(1).memory(100_000)).toList())
        .containsExactly(List.of(ROWS - 1L));
  }
}

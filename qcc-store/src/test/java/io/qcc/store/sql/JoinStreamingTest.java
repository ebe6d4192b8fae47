package io.qcc.store.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.Query;
import io.qcc.store.Result;
import io.qcc.store.SqlTransaction;
import io.qcc.store.Store;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Joins that make far more rows from one page than the query's memory holds. */
class JoinStreamingTest {
  private static final long MEMORY_BYTES = 8 << 20;

  @AutoClose private final Store store = Store.inMemory();

  @Test
  void theFirstOfABillionRowsComeAtOnce() {
    fill("t", 1000);
    try (Result result = run("select a.n, b.n, c.n from t a, t b, t c", 1)) {
      assertThat(result.iterator().next()).hasSize(3);
    }
  }

  @Test
  void theyDoSoInATransactionToo() {
    fill("t", 1000);
    try (SqlTransaction txn = store.begin()) {
      try (Result result =
          txn.execute(Query.of("select * from t a, t b, t c").memory(MEMORY_BYTES))) {
        assertThat(result.iterator().next()).hasSize(3);
      }
      txn.execute("insert into t values (1)");
      txn.commit();
    }
    assertThat(store.execute("select count(*) from t")).containsExactly(List.of(1001L));
  }

  /** The large table has three pages, and a step of each kind lies between its two joins. */
  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void everyRowComesOnceAndInTheOrderOfTheScan(int threads) {
    fill("large", 5000);
    fill("small", 12);
    String sql =
        "select a.n, b.n, c.n from large a cross join small b"
            + " left join small c on c.n < b.n and a.n % 7 > 0 where (a.n + b.n) % 5 > 0";
    long count = 0;
    long previous = -1;
    boolean[] seen = new boolean[5000 * 12 * 13];
    for (List<Object> row : run(sql, threads)) {
      long a = (Long) row.get(0);
      long b = (Long) row.get(1);
      long c = row.get(2) == null ? -1 : (Long) row.get(2);
      int place = (int) ((a * 12 + b) * 13 + c + 1);
      boolean belongs = (a + b) % 5 > 0 && c < b && (c >= 0) == (b > 0 && a % 7 > 0);
      assertThat(belongs && !seen[place] && a >= previous).as("%s", row).isTrue();
      seen[place] = true;
      previous = a;
      count++;
    }

    long expected = 0;
    for (int a = 0; a < 5000; a++) {
      for (int b = 0; b < 12; b++) {
        expected += (a + b) % 5 == 0 ? 0 : a % 7 == 0 ? 1 : Math.max(1, b);
      }
    }
    assertThat(count).isEqualTo(expected);
  }

  /** The pages with no match make the waves long, so many pages are paused at once. */
  @Test
  void pagesThatArePausedTogetherKeepTheirOrder() {
    fill("large", 40_000);
    fill("small", 10);
    Iterator<List<Object>> rows =
        run("select a.n from large a, small b where abs(a.n) >= 15000", 4).iterator();
    for (long i = 150_000; i < 400_000; i++) {
      assertThat(rows.next().get(0)).isEqualTo(i / 10);
    }
    assertThat(rows.hasNext()).isFalse();
  }

  private Result run(String sql, int threads) {
    return store.execute(Query.of(sql).memory(MEMORY_BYTES).threads(threads));
  }

  private void fill(String table, int rows) {
    store.execute("create table " + table + " (n bigint)");
    String values =
        IntStream.range(0, rows).mapToObj(n -> "(" + n + ")").collect(Collectors.joining(","));
    store.execute("insert into " + table + " values " + values);
  }
}

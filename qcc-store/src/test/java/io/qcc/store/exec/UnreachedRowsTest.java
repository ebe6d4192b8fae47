package io.qcc.store.exec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.Query;
import io.qcc.store.Store;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A short cut must not decide whether a query meets a row that fails. */
class UnreachedRowsTest {
  @AutoClose private final Store store = Store.inMemory();

  /** Each side has a row whose square overflows, and which finds no partner by its key. */
  @ParameterizedTest
  @ValueSource(strings = {"a.n >= b.n * b.n", "b.n >= a.n * a.n"})
  void anInequalityOfAJoinIsComputedOnlyForPairs(String inequality) {
    for (String table : List.of("a", "b")) {
      store.execute("create table " + table + " (k bigint, n bigint)");
      store.execute("insert into " + table + " select n % 2, n from " + numbers(1, 2001));
    }
    store.execute("insert into a values (-1, 4000000000)");
    store.execute("insert into b values (-2, 4000000000)");
    long pairs = 0;
    for (int a = 1; a <= 2000; a++) {
      for (int b = 2 - a % 2; b * b <= a; b += 2) {
        pairs++;
      }
    }

    String sql = "select count(b.n) from a left join b on a.k = b.k and " + inequality;
    assertThat(store.execute(sql)).containsExactly(List.of(pairs));
  }

  /** Whether a batch has a candidate depends on the batches that its thread has had before. */
  @Test
  void theTopRowsFailAlikeOnAnyNumberOfThreads() {
    store.execute("create table t (n bigint)");
    store.execute(
        "insert into t select 200 * a.n + b.n from %s a, %s b order by 1"
            .formatted(
                "(select n from " + numbers(0, 200) + ")",
                "(select n from " + numbers(0, 200) + ")"));
    String sql =
        "select n, q from (select n, 4000000000 * (n // 39999 * 4000000000) q from t union all select 50000, 1) u"
            + " order by n limit 1";
    for (int threads : new int[] {1, 2, 8}) {
      assertThatThrownBy(() -> store.execute(Query.of(sql).threads(threads)).toList())
          .as("on %d threads", threads)
          .isInstanceOf(ArithmeticException.class);
    }
  }

  private static String numbers(int from, int to) {
    return IntStream.range(from, to)
        .mapToObj(n -> "(" + n + ")")
        .collect(Collectors.joining(",", "(values ", ") v (n)"));
  }
}

package io.qcc.store.exec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.util.Comparator;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the threads of a query share, and that their number shows in no result. */
class ThreadsTest {
  private static final int ROUNDS = 4;

  @AutoClose private static final Numbers NUMBERS = new Numbers();

  /** At 28,672 groups they are partitioned. Above that, each thread may still have fewer. */
  @ParameterizedTest
  @ValueSource(ints = {5, 28_672, 28_673, 40_000, Numbers.COUNT})
  void groupsHaveAllTheirRowsAndOneOrder(int groups) {
    for (String key :
        List.of("n % ?", "(n % ?) * 1000003", "'k' || (n % ?)", "div(n * ?, 131072)")) {
      String sql =
          "select " + key.replace("?", "" + groups) + ", count(*), sum(n) from numbers group by 1";
      List<List<Object>> rows = NUMBERS.rows(sql, 1);

      assertThat(rows.stream().map(row -> row.get(0)).distinct().count()).isEqualTo(groups);
      assertThat(rows.stream().mapToLong(row -> (Long) row.get(1)).sum()).isEqualTo(Numbers.COUNT);
      assertThat(rows.stream().mapToLong(row -> ((BigDecimal) row.get(2)).longValue()).sum())
          .isEqualTo(LongStream.range(0, Numbers.COUNT).sum());
      assertThat(NUMBERS.rows(sql, 8).equals(rows)).as(sql).isTrue();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select n from numbers order by n % 3 limit 20 offset 5",
        "select n from numbers order by 'x' || (n % 5) desc limit 3000",
        "select distinct n % 5000 from numbers",
        "select n % 7, count(distinct n % 50000), sum(n) from numbers group by rollup (1)",
        "select a.n, b.n from numbers a join numbers b on a.n = b.n % 300 where b.n < 60000",
        "select n from numbers a where exists (select 1 from numbers b where b.n = 3 * a.n and b.n > a.n)",
        "select n % 40000 from numbers except all select n from numbers where n % 2 = 0",
      })
  void rowsComeInOneOrder(String sql) {
    List<List<Object>> rows = NUMBERS.rows(sql, 1);
    assertThat(rows).isNotEmpty();
    for (int round = 0; round < ROUNDS; round++) {
      assertThat(NUMBERS.rows(sql, 8).equals(rows)).isTrue();
    }
  }

  @Test
  void tiesAmongTheTopRowsKeepTheTablesOrder() {
    assertThat(NUMBERS.rows("select n from numbers order by div(n, 3000) % 2 desc limit 5000", 8))
        .map(row -> (Long) row.get(0))
        .containsExactlyElementsOf(
            LongStream.range(0, Numbers.COUNT)
                .boxed()
                .sorted(Comparator.comparing(n -> -(n / 3000 % 2)))
                .limit(5000)
                .toList());
  }

  /** Among few groups, cells of up to 42 bits are summed in lanes. */
  @ParameterizedTest
  @ValueSource(longs = {(1L << 41) - 1, -(1L << 41), 1L << 41, -(1L << 41) - 1, Long.MAX_VALUE})
  void sumsOfFewGroupsAreExact(long cell) {
    BigDecimal sum = BigDecimal.valueOf(cell).multiply(BigDecimal.valueOf(Numbers.COUNT / 4));
    assertThat(NUMBERS.rows("select sum(0 * n + " + cell + ") from numbers group by n % 4", 8))
        .containsOnly(List.of(sum));
  }

  /** The only matches are in the last morsel, which is also the slowest. */
  @ParameterizedTest
  @ValueSource(strings = {"right", "full"})
  void unmatchedRowsWaitForTheLastProbe(String kind) {
    String join =
        " from numbers big "
            + kind
            + " join (select n from numbers limit 500) small"
            + " on div(big.n, 131000) = 1 + 0 * small.n and (big.n + small.n) % 72 = 0 and upper('a' || big.n || small.n) <> ''"
            + " where big.n is null";
    for (int round = 0; round < ROUNDS; round++) {
      assertThat(NUMBERS.rows("select count(*)" + join, 8)).containsExactly(List.of(0L));
      assertThat(NUMBERS.rows("select small.n" + join, 8)).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 8})
  void aLimitMeetsAFailureOnlyIfItComesFirst(int threads) {
    String sql =
        "select n from numbers where cast(case when n = 90000 then 'x' else '1' end as bigint) = 1 limit ";
    assertThat(NUMBERS.rows(sql + 80_000, threads)).hasSize(80_000);
    assertThatThrownBy(() -> NUMBERS.rows(sql + 90_001, threads)).hasMessageContaining("'x'");
  }

  @Test
  void theFailureOfTheEarliestRowIsThrown() {
    String sql =
        "select sum(cast(case when n % 2048 = 2047 and n > 9000 then 'x' || n else '1' end as bigint)) from numbers";
    for (int round = 0; round < ROUNDS; round++) {
      assertThatThrownBy(() -> NUMBERS.rows(sql, 8)).hasMessageContaining("'x10239'");
    }
  }
}

package io.qcc.store.exec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.Query;
import io.qcc.store.failure.QueryMemoryException;
import io.qcc.store.failure.QueryTimedOutException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each operator counts what it keeps, and can be stopped. */
class OperatorLimitsTest {
  private static final long SMALL_BYTES = 900 << 10;

  @AutoClose private static final Numbers NUMBERS = new Numbers();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select count(*) from numbers a join numbers b using (n)",
        "select count(*) from numbers a full join numbers b on 'k' || a.n = 'k' || b.n",
        "select count(*) from numbers where n not in (select n + 1 from numbers)",
        "select max((select count(*) from numbers b where b.n between a.n and a.n + 1)) from numbers a",
        "select count(*) from (select n from numbers group by n)",
        "select count(distinct n) from numbers",
        "select distinct n from numbers",
        "select n from numbers order by n desc",
        "select n from numbers order by n desc limit 100000",
        "select max(r) from (select rank() over (order by n desc) r from numbers)",
        "select median(n) from numbers",
        "select n from numbers intersect select n from numbers",
        "with w as (select n, n + 1 m from numbers limit 1000000) select count(*) from (select * from w union all select * from w)",
      })
  void whatIsKeptCountsAgainstTheMemory(String sql) {
    assertThatThrownBy(() -> NUMBERS.store.execute(Query.of(sql).memory(SMALL_BYTES)).toList())
        .isInstanceOf(QueryMemoryException.class);
    assertThat(NUMBERS.rows(sql, 2)).isNotEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select n from numbers union all select n from numbers",
        "select n from numbers order by n desc limit 10",
        "select n from (select n + 1 n from numbers limit 100000 offset 7) where n % 2 = 0",
        "select count(*) from numbers a join (values (1), (2)) v (m) on a.n % 3 = m",
        "select n % 10, count(*) from numbers group by 1",
      })
  void whatStreamsNeedsLittle(String sql) {
    assertThat(NUMBERS.store.execute(Query.of(sql).memory(SMALL_BYTES).threads(2)).toList())
        .isNotEmpty();
  }

  /**
   * Each step keeps some megabytes until it has its one row, and all together would be too many.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "select count(*) from numbers a join numbers b using (n)",
        "select count(*) from (select n from numbers group by n)",
        "select max(r) from (select rank() over (order by n desc) r from numbers)",
        "select (select a.n + 1 from numbers a join numbers b using (n) order by a.n desc limit 1)",
        "(select a.n + 1 from numbers a join numbers b using (n) order by a.n desc limit 1)",
      })
  void aStepThatHasEndedGivesBackItsMemory(String step) {
    String sql = String.join(" union all ", Collections.nCopies(20, step));
    assertThat(NUMBERS.store.execute(Query.of(sql).memory(24 << 20).threads(2)).toList())
        .hasSize(20)
        .containsOnly(List.of((long) Numbers.COUNT));
  }

  /** None of these would end within the watchdog's time. */
  @ParameterizedTest
  @Timeout(20)
  @ValueSource(
      strings = {
        "select count(*) from numbers a, numbers b, numbers c",
        "select a.n from numbers a, numbers b, numbers c where a.n + b.n + c.n < 0",
        "select a.n from numbers a, numbers b, numbers c limit 1 offset 9000000000000",
        "select distinct a.n % 2 from numbers a, numbers b, numbers c",
        "select a.n from numbers a, numbers b, numbers c order by b.n + c.n limit 1",
        "select 1 from numbers a where exists (select 1 from numbers b, numbers c where a.n + b.n + c.n < 0)",
        "select count(*) from (numbers a cross join numbers b) full join numbers c on a.n + b.n + c.n < 0",
      })
  void aTimeOutStopsIt(String sql) {
    assertThatThrownBy(
            () -> NUMBERS.store.execute(Query.of(sql).timeout(Duration.ofMillis(50))).toList())
        .isInstanceOf(QueryTimedOutException.class);
  }
}

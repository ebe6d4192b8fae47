package io.qcc.store.exec;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The ways around trying all rows or all pairs give what that would. A part in braces is run as it
 * is, and again inside a CASE, which hides it from all of them.
 */
class ShortCutsTest {
  @AutoClose private static final Numbers NUMBERS = new Numbers();

  @BeforeAll
  static void fill() {
    Random random = new Random(3);
    for (String table : List.of("a", "b")) {
      NUMBERS.store.execute(
          "create table " + table + " (k bigint, i bigint, d decimal(18, 2), f double, s text)");
      String rows =
          IntStream.range(0, table.equals("a") ? 700 : 600)
              .mapToObj(
                  row ->
                      IntStream.of(4, 200, 400, 200, 50)
                          .mapToObj(bound -> value(bound, random))
                          .collect(Collectors.joining(",", "(", ")")))
              .collect(Collectors.joining(","));
      NUMBERS.store.execute("insert into " + table + " values " + rows);
      NUMBERS.store.execute("update " + table + " set d = d / 2");
    }
    NUMBERS.store.execute("insert into a (i) values (9223372036854775807), (-92233720368547759)");
    NUMBERS.store.execute(
        "create table log as select n, case when n % 97 > 0 then div(n, 5) end t, n * 7919 % 1009 r from numbers");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{a.i between b.i and b.i + 5}",
        "{b.i between a.d - 2 and a.d + 2}",
        "{a.i > b.f} and {a.f <= b.d} and {a.k = b.k}",
        "{a.f < b.f} and {b.k = 1}",
        "{a.i = b.d}",
        "{a.i is not distinct from b.d}",
        "{a.s is not distinct from b.s}",
      })
  void joins(String on) {
    for (String kind : List.of("inner", "left", "right", "full")) {
      assertSameWhenHidden(
          "select count(*), count(a.k), count(b.k), sum(a.f * b.f) from a "
              + kind
              + " join b on "
              + on);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "exists (select 1 from b where {b.k = a.k} and {b.i > a.f + 90})",
        "not exists (select 1 from b where {b.s = a.s} and {b.k <> a.k})",
        "not exists (select 1 from b where {b.s <= a.s} and b.i > 140)",
        "(select count(*) + a.k from b where {b.i = a.i} and b.k > 0) < 3",
        "a.f > (select avg(b.f) from b where {b.k = a.k} and {b.s = a.s})",
      })
  void subqueries(String where) {
    assertSameWhenHidden("select count(*), sum(a.f) from a where " + where);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "order by t desc limit 12",
        "order by t, r desc limit 3 offset 2100",
        "order by r desc limit 500",
        "order by t desc nulls first limit 1400",
        "where r = 5 order by t desc limit 20",
        "where t is null order by t limit 2",
      })
  void topRows(String rest) {
    assertThat(NUMBERS.rows("select n from log " + rest, 2))
        .isNotEmpty()
        .isEqualTo(NUMBERS.rows("select n from (select * from log limit 999999) " + rest, 2));
  }

  @Test
  void theLatestRowsAreFoundInTheLastPage() {
    assertThat(
            NUMBERS.rows("explain analyze select n from log order by n desc limit 7", 2).toString())
        .containsPattern("scan log[^\\]]*\\D7 rows");
  }

  /** Each would try some ten billion pairs. */
  @ParameterizedTest
  @Timeout(20)
  @ValueSource(
      strings = {
        "select count(*) from log a join log b on a.n between b.n - 1 and b.n + 1",
        "select count(*) from log a join log b on a.t is not distinct from b.t",
        "select count(*) from log a where exists (select 1 from log b where b.n % 2 = a.n % 2 and b.n > a.n)",
      })
  void notAllPairsAreTried(String sql) {
    assertThat((Long) NUMBERS.rows(sql, 2).get(0).get(0)).isGreaterThan(100_000);
  }

  @Test
  @Timeout(20)
  void stringsWithOneHashCodeJoinInLinearTime() {
    String colliding =
        IntStream.range(0, 17)
            .mapToObj(bit -> "case when div(n, " + (1 << bit) + ") % 2 = 0 then 'Aa' else 'BB' end")
            .collect(Collectors.joining(" || "));
    NUMBERS.store.execute("create table family as select " + colliding + " s from numbers");
    assertThat(NUMBERS.rows("select count(*) from family a join family b using (s)", 2))
        .containsExactly(List.of((long) Numbers.COUNT));
  }

  private static String value(int bound, Random random) {
    return random.nextInt(12) == 0 ? "null" : "'" + (random.nextInt(bound) - bound / 4) + "'";
  }

  private static void assertSameWhenHidden(String template) {
    List<List<Object>> rows = NUMBERS.rows(template.replace('{', '(').replace('}', ')'), 2);
    String hidden = template.replace("{", "case when ").replace("}", " then true else false end");
    assertThat(rows).as(template).isEqualTo(NUMBERS.rows(hidden, 2));
    assertThat((Long) rows.get(0).get(0)).isPositive();
  }
}

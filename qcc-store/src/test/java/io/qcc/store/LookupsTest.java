package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Random SQL gives the same by look-ups as by scans. The oracle has the same rows in tables with no
 * key and no index, which can only be scanned.
 */
class LookupsTest {
  private static final String T = "t (a int, b text, c int, d decimal(9,1), e double, f numeric";
  private static final String U = "u (id int, c int, name text";
  private static final List<String> NUMBERS = List.of("t.a", "t.c", "t.d", "t.e", "t.f");

  private Random random;

  static LongStream seeds() {
    return LongStream.range(0, Integer.getInteger("qcc.tortureRounds", 3));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void queriesAndChangesAgreeWithScans(long seed) {
    random = new Random(seed);
    try (Store indexed = Store.inMemory();
        Store plain = Store.inMemory()) {
      plain.execute("create table " + T + ")");
      plain.execute("create table " + U + ")");
      indexed.execute("create table " + T + ", primary key (a, b))");
      indexed.execute("create table " + U + ", primary key (id))");
      for (String columns : List.of("t (c)", "t (a, d)", "t (c, e, f)", "t (f)", "u (name)")) {
        indexed.execute("create index \"" + columns + "\" on " + columns);
      }
      for (int i = 0; i < 250; i++) {
        String insert = i % 10 == 0 ? rowOfU(i / 10) : rowOfT(i);
        indexed.execute(insert);
        plain.execute(insert);
      }
      Rows all = Rows.create().whole(indexed.table("t")).readPrefix(indexed.table("u"));
      for (int round = 0; round < 8; round++) {
        int first = 1000 + 20 * round;
        indexed.run(
            all,
            txn -> {
              for (int i = 0; i < 20; i++) {
                String change = change(first + i);
                assertThat(txn.execute(change).toList())
                    .as(change)
                    .isEqualTo(plain.execute(change).toList());
                compare(2, txn::execute, plain);
              }
            });
        compare(30, indexed::execute, plain);
        try (Snapshot snapshot = indexed.snapshot()) {
          compare(10, snapshot::query, plain);
        }
      }
    }
  }

  private void compare(int count, Function<String, Result> lookups, Store plain) {
    for (int i = 0; i < count; i++) {
      String from = from() + " where " + condition();
      if (random.nextInt(4) == 0) {
        String sql =
            pick("select t.a, ", "select ")
                + "count(*), count(distinct t.c), sum(t.d), avg(t.e), min(t.b), max(t.f), sum(t.f)"
                + from;
        sql +=
            sql.startsWith("select t.a")
                ? pick(" group by t.a", " group by rollup (t.a) having count(*) > 1")
                : "";
        assertThat(lookups.apply(sql).toList()).as(sql).isEqualTo(plain.execute(sql).toList());
      } else {
        compareRows(from, lookups, plain);
      }
    }
  }

  /** Rows that tie may differ, so the sort keys are compared, and the rows must be among all. */
  private void compareRows(String from, Function<String, Result> lookups, Store plain) {
    List<String> keys =
        List.of(
            pick(
                    "t.a,t.b",
                    "t.c",
                    "t.d",
                    "t.a,t.d",
                    "t.c,t.e,t.f",
                    "t.e,t.a",
                    "t.f",
                    "t.b",
                    "t.c,t.b")
                .split(",", -1));
    String way = pick("", " desc", " nulls first", " desc nulls first");
    String select =
        pick("select ", "select ", "select distinct ")
            + String.join(", ", keys)
            + pick("", ", t.*", from.contains(" u ") ? ", u.name" : "")
            + from;
    String sql =
        select
            + " order by "
            + keys.stream()
                .map(key -> key + (random.nextInt(8) == 0 ? " desc" : way))
                .collect(Collectors.joining(", "))
            + pick("", " limit 1", " limit 7", " limit 3 offset 4", " limit 0", " limit 90");
    List<List<Object>> found = lookups.apply(sql).toList();
    List<List<Object>> everything = new ArrayList<>(plain.execute(select).toList());
    assertThat(found.stream().map(row -> row.subList(0, keys.size())).toList())
        .as(sql)
        .isEqualTo(
            plain.execute(sql).toList().stream().map(row -> row.subList(0, keys.size())).toList());
    assertThat(found).as(sql).allMatch(everything::remove);
  }

  private String from() {
    return pick(
        " from t",
        " from t",
        " from t",
        " from t join u on u.id = t.c",
        " from u join t on u.id = t.a",
        " from t left join u on u.id = t.c and u.c < 5",
        " from t left join u on u.c = t.d",
        " from t join u on u.name = t.b and u.id > t.a",
        " from u left join t on t.a = u.c and t.d < u.id",
        " from t join t o on o.a = t.c and o.b = t.b");
  }

  private String condition() {
    return Stream.generate(this::test)
        .limit(1 + random.nextInt(3))
        .collect(Collectors.joining(" and "));
  }

  private String test() {
    String column = random.nextBoolean() ? pick("t.a", "t.c") : pick(NUMBERS);
    return switch (random.nextInt(9)) {
      case 0, 1, 2 -> column + " = " + number();
      case 3 -> column + " in (" + number() + ", " + number() + ", " + number() + ")";
      case 4 ->
          "(" + column + " = " + number() + " or " + pick(column, "t.c") + " = " + number() + ")";
      case 5, 6 -> column + pick(" < ", " <= ", " > ", " >= ") + number();
      case 7 -> "t.b " + pick("=", "<", ">=") + " 'k" + random.nextInt(30) + "'";
      default -> pick("true", column + " is null", "not " + column + " = 3");
    };
  }

  private String change(int fresh) {
    return switch (random.nextInt(6)) {
      case 0, 1 -> rowOfT(fresh);
      case 2 -> "delete from t where t.c = " + number() + " and " + condition();
      case 3 ->
          "update t set b = b || '/"
              + fresh
              + "', a = 7 - a where t.c = "
              + number()
              + " and "
              + test();
      default ->
          "update t set "
              + pick("c", "d", "e", "f")
              + " = "
              + orNull(() -> "" + random.nextInt(8))
              + " where t.a = "
              + number()
              + " and "
              + test();
    };
  }

  private String rowOfT(int number) {
    return "insert into t values (%d, 'k%d', %s, %s, %s, %s)"
        .formatted(number % 8, number / 8, value(), value(), value(), value());
  }

  private String rowOfU(int number) {
    return "insert into u values (%d, %s, %s)"
        .formatted(
            number < 6 ? number : 37 - number,
            value(),
            orNull(() -> "'k" + random.nextInt(9) + "'"));
  }

  private String value() {
    return orNull(() -> random.nextInt(8) + pick("", "", ".5"));
  }

  private String number() {
    return random.nextInt(20) == 0
        ? pick("null", "99999999999999999999999", "-99999999999999999999999", "2e0")
        : random.nextInt(8) + pick("", "", "", "", ".0", ".5", ".25");
  }

  private String orNull(Supplier<String> value) {
    return random.nextInt(6) == 0 ? "null" : value.get();
  }

  private String pick(String... choices) {
    return pick(List.of(choices));
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}

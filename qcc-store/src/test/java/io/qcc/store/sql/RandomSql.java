package io.qcc.store.sql;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Seeded statements on a small snowflake, in the SQL that QCC and DuckDB share. */
final class RandomSql {
  static final List<String> TABLES =
      List.of(
          "create table region (r_id bigint primary key, r_name varchar)",
          "create table shop (s_id bigint primary key, s_region bigint, city varchar, opened date)",
          "create table item (code varchar, size bigint, kind varchar, price decimal(18,2), primary key (code, size))",
          "create table sale (shop bigint, depot bigint, item varchar, item_size bigint, qty bigint, amount decimal(18,2),"
              + " weight double, sold date, seen timestamp, note varchar, paid boolean)");

  static final List<String> DEFINITIONS =
      List.of(
          "create index by_note on sale using inverted (note)",
          "create index by_qty on sale using inverted (qty)",
          "create index by_shop on sale (shop, sold)",
          "create index by_city on shop (city)",
          "create materialized view by_place as select r_name, city, paid, qty, count(*) n, sum(amount) a, sum(weight) w"
              + " from sale join shop s on shop = s.s_id left join region on s.s_region = r_id group by 1, 2, 3, 4");

  private final SplittableRandom random;
  private final Set<String> joined = new HashSet<>();

  RandomSql(long seed) {
    random = new SplittableRandom(seed);
  }

  /** Fills all tables but some. With shops, there are thirteen times as many sales as are given. */
  List<String> rows(int sales, Set<String> empty) {
    return Stream.of(
            insert("region", 4, i -> i + ", " + orNull(text())),
            insert(
                "shop",
                12,
                i ->
                    i * i
                        + ", "
                        + orNull(small(6))
                        + ", "
                        + orNull(text())
                        + ", "
                        + orNull(date())),
            insert(
                "item",
                8,
                i ->
                    "'"
                        + "ab".charAt(i % 2)
                        + "', "
                        + i / 2
                        + ", "
                        + orNull(text())
                        + ", "
                        + orNull(decimal())),
            insert("sale", sales, i -> sale()),
            "insert into sale select shop, depot, item, item_size, (qty + s_id) % 9, amount + s_id, weight, sold + 1, seen, note, paid from sale, shop")
        .filter(insert -> !empty.contains(insert.split(" ", -1)[2]))
        .toList();
  }

  String change() {
    joined.clear();
    return pick(
        () -> insert("sale", 1 + random.nextInt(5), i -> sale()),
        () ->
            "update sale set qty = "
                + orNull(small(9))
                + ", note = "
                + string(1)
                + " where "
                + condition(1)
                + " and depot = 4",
        () ->
            "update sale set amount = amount + 1 where sold = " + date() + " and qty = " + small(9),
        () -> "delete from sale where shop = " + small(10) + " and " + condition(1),
        () -> "update shop set city = " + orNull(text()) + " where s_id < " + small(30),
        () -> "update shop set s_region = " + small(5) + " where s_id = 4",
        () -> "delete from region where r_id = " + small(12));
  }

  /** Returns a query for each kind of index, and one for the view, which chance might leave out. */
  List<String> servedQueries() {
    String totals = "select count(*), sum(amount) from sale ";
    return List.of(
        totals + "where note = " + text(),
        totals + "where shop = " + small(10) + " and sold < " + date(),
        totals + "where qty = " + small(9),
        // The first may have so many rows that a scan is cheaper, and the view lacks this column.
        "select count(*), max(sold) from sale where qty = 99");
  }

  /** It sorts by every column, so that there is one right order. */
  String query() {
    joined.clear();
    if (random.nextInt(6) == 0) {
      String keys = pick("city", "r_name, city", "paid", "qty % 3, upper(city)", "r_name, qty");
      return sorted(
          List.of((keys + ", count(*), sum(amount), avg(weight)").split(", ")),
          "sale join shop s on shop = s.s_id left join region on s.s_region = r_id where "
              + pick("true", "qty > 3", "city is not null", "paid")
              + " group by "
              + pick("(", "rollup(", "cube(")
              + keys
              + ")");
    }
    String from = from() + (random.nextInt(4) > 0 ? " where " + condition(2) : "");
    List<String> values = some(3, () -> value(2));
    if (random.nextInt(3) == 0) {
      return sorted(values, from).replaceFirst("select", pick("select", "select distinct"));
    }
    List<String> keys =
        random.nextInt(4) == 0
            ? List.of()
            : values.stream()
                .filter(key -> key.matches(".*(qty|note|city|sold|paid|amount|weight).*"))
                .toList();
    String grouping =
        keys.isEmpty()
            ? ""
            : " group by " + pick("(", "(", "rollup(", "cube(") + String.join(", ", keys) + ")";
    String having = pick("", "", " having count(*) > " + small(30));
    return sorted(
        Stream.concat(keys.stream(), some(3, this::aggregate).stream()).toList(),
        from + grouping + having);
  }

  private String sorted(List<String> values, String rest) {
    String order =
        IntStream.rangeClosed(1, values.size())
            .mapToObj(i -> i + pick("", " desc", " nulls first", " desc nulls first"))
            .collect(Collectors.joining(", "));
    return "select "
        + String.join(", ", values)
        + " from "
        + rest
        + " order by "
        + order
        + pick(" limit 300", " limit " + small(20) + " offset " + small(5), "");
  }

  private String from() {
    StringBuilder from = new StringBuilder("sale");
    join(from, "shop s", "shop = s.s_id");
    if (joined.contains("shop s")) {
      join(from, "region", "r_id = s.s_region");
    }
    join(
        from,
        "shop d",
        pick(
            "d.s_id = depot",
            "d.s_id = depot",
            "d.s_region = qty",
            "d.s_id = depot and d.city > note"));
    join(from, "item", "code = item and size = item_size" + pick("", " and price > 0"));
    return from.toString();
  }

  private void join(StringBuilder from, String table, String on) {
    if (random.nextBoolean()) {
      joined.add(table);
      from.append(pick(" join ", " left join ")).append(table).append(" on ").append(on);
    }
  }

  private String aggregate() {
    return pick(
        () -> "count(*)",
        () -> "count(" + pick("", "distinct ") + value(1) + ")",
        () -> pick("min(", "max(") + pick(() -> number(1), () -> string(1), () -> day(1)) + ")",
        () -> "sum(" + pick("", "", "distinct ") + number(1) + ")",
        () -> "avg(" + integer(1) + ")");
  }

  private String value(int depth) {
    return pick(
        () -> number(depth),
        () -> string(depth),
        () -> day(depth),
        () -> "(" + condition(depth - 1) + ")");
  }

  private String condition(int depth) {
    if (depth > 0 && random.nextBoolean()) {
      return pick("", "", "not ")
          + "("
          + condition(depth - 1)
          + pick(" and ", " or ")
          + condition(depth - 1)
          + ")";
    }
    String compare = pick(" = ", " <> ", " < ", " <= ", " > ", " >= ");
    String not = pick("", "", " not");
    return pick(
        () -> number(depth) + compare + pick(() -> small(9), this::decimal, () -> number(0)),
        () -> string(depth) + compare + text(),
        () -> day(depth) + compare + date(),
        () -> number(depth) + not + " between " + small(5) + " and " + small(50),
        () ->
            integer(depth)
                + not
                + " in ("
                + String.join(", ", some(4, () -> orNull(small(9))))
                + ")",
        () -> string(depth) + not + " in (" + String.join(", ", some(3, this::text)) + ")",
        () -> string(depth) + not + " like " + pick("'a%'", "'%b'", "'_'", "'%a_%'", "'é%'", "''"),
        () -> pick(() -> number(depth), () -> string(depth)) + " is" + not + " null",
        () -> "(shop = " + small(10) + " and sold" + compare + date() + ")",
        () -> "paid");
  }

  private String integer(int depth) {
    return depth <= 0 || random.nextBoolean()
        ? column("qty", "shop", "shop s:s.s_region", "shop d:d.s_id", "item:size")
        : pick(
            () -> "(" + integer(depth - 1) + pick(" + ", " - ", " * ") + integer(depth - 1) + ")",
            () -> "(" + integer(depth - 1) + " % 4)",
            () -> "length(" + string(depth - 1) + ")",
            () ->
                pick("year(", "month(", "quarter(", "dayofweek(", "week(", "extract(day from ")
                    + day(depth - 1)
                    + ")",
            () -> "hour(seen)",
            () -> "(" + day(depth - 1) + " - " + date() + ")",
            () -> "cast(amount as bigint)");
  }

  private String number(int depth) {
    return depth <= 0 || random.nextBoolean()
        ? pick(() -> integer(depth), () -> column("amount", "weight", "item:price"))
        : pick(
            () -> "(" + number(depth - 1) + pick(" + ", " - ") + number(depth - 1) + ")",
            () -> "(" + number(depth - 1) + " * 3)",
            () -> "(" + integer(depth - 1) + " / 4)",
            () -> "abs(" + number(depth - 1) + ")",
            () ->
                pick(
                    "round(amount, 1)",
                    "round(weight)",
                    "floor(amount)",
                    "ceil(weight)",
                    "round(amount)"),
            () -> "coalesce(" + integer(depth - 1) + ", " + small(3) + ")",
            () ->
                "case when "
                    + condition(depth - 1)
                    + " then "
                    + integer(0)
                    + pick("", " else amount")
                    + " end");
  }

  private String string(int depth) {
    return depth <= 0 || random.nextBoolean()
        ? column("note", "item", "shop s:s.city", "shop d:d.city", "region:r_name", "item:kind")
        : pick(
            () -> pick("upper(", "lower(", "trim(") + string(depth - 1) + ")",
            () -> "(" + string(depth - 1) + " || " + string(depth - 1) + ")",
            () ->
                "substring("
                    + string(depth - 1)
                    + ", "
                    + (1 + random.nextInt(2))
                    + ", "
                    + small(3)
                    + ")",
            () -> "replace(" + string(depth - 1) + ", 'a', 'xy')",
            () -> "coalesce(" + string(depth - 1) + ", '-')",
            () -> "cast(" + column("qty", "amount", "sold", "seen") + " as varchar)",
            () -> "strftime(" + day(depth - 1) + ", '%Y-%m')");
  }

  private String day(int depth) {
    return depth <= 0 || random.nextBoolean()
        ? column("sold", "shop s:s.opened")
        : pick(
            "cast(seen as date)",
            "(sold + 40)",
            "cast(date_trunc('month', sold) as date)",
            "cast(sold + interval '1' month as date)");
  }

  /** A name may come after the table that must be joined for it. */
  private String column(String... names) {
    return pick(
        Stream.of(names)
            .filter(name -> !name.contains(":") || joined.contains(name.split(":")[0]))
            .map(name -> name.substring(name.indexOf(':') + 1))
            .toArray(String[]::new));
  }

  private String sale() {
    String time = "timestamp '2024-02-2" + small(10) + " 1" + small(10) + ":30:00'";
    return Stream.of(
            small(10),
            small(17),
            pick("'a'", "'b'", "'c'"),
            small(5),
            small(9),
            decimal(),
            Double.toString(random.nextInt(-40, 400) / 4.0),
            date(),
            time,
            text(),
            pick("true", "false"))
        .map(this::orNull)
        .collect(Collectors.joining(", "));
  }

  private static String insert(String table, int count, IntFunction<String> row) {
    return IntStream.range(0, count)
        .mapToObj(row)
        .collect(Collectors.joining("), (", "insert into " + table + " values (", ")"));
  }

  private String text() {
    return pick(
        "''",
        "'a'",
        "'ab'",
        "'Ab'",
        "' b'",
        "'bab'",
        "'é'",
        "'it''s'",
        "'\ud83d\ude00'",
        "'\uff21'");
  }

  private String date() {
    return "date '" + LocalDate.of(2023, 12, 20).plusDays(random.nextInt(90)) + "'";
  }

  private String decimal() {
    return BigDecimal.valueOf(random.nextInt(-500, 5000), 2).toString();
  }

  private String small(int bound) {
    return Integer.toString(random.nextInt(bound));
  }

  private String orNull(String value) {
    return random.nextInt(8) == 0 ? "null" : value;
  }

  private List<String> some(int most, Supplier<String> one) {
    return Stream.generate(one).limit(1 + random.nextInt(most)).distinct().toList();
  }

  private String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  @SafeVarargs
  private String pick(Supplier<String>... choices) {
    return choices[random.nextInt(choices.length)].get();
  }
}

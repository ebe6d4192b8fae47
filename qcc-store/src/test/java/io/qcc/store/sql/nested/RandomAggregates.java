package io.qcc.store.sql.nested;

import static io.qcc.store.sql.nested.RandomValues.exact;

import java.util.ArrayList;
import java.util.List;

/** Random calls of aggregates and window functions. */
final class RandomAggregates {
  private final Dice dice;
  private final RandomValues values;

  RandomAggregates(Dice dice, RandomValues values) {
    this.dice = dice;
    this.values = values;
  }

  String aggregate(Kind kind, Scope rows) {
    if (dice.oneIn(8) && kind != Kind.BOOLEAN) {
      String value = argument(kind, rows);
      return kind == Kind.STRING && dice.oneIn(2)
          ? "substring(string_agg(%1$s, '-' order by %1$s desc), 1, 9)".formatted(value)
          : "percentile_disc(%s) within group (order by %s%s)"
              .formatted(dice.pick("0", "0.25", "0.5", "1"), value, dice.pick("", " desc"));
    }
    return call(kind, rows, dice.pick("", "", "", "distinct "), "");
  }

  /** Returns a window whose value is the same however ties are sorted. */
  String windowOfPeers(Kind kind, Scope rows, String partition) {
    Kind sorted = Kind.ordered(dice);
    String key = argument(sorted, rows) + direction();
    if (kind == Kind.INTEGER && dice.oneIn(3)) {
      String over = over(partition + " order by " + key);
      return dice.pick(
          dice.pick("rank()", "dense_rank()") + over,
          exact(dice.pick("percent_rank()", "cume_dist()") + over));
    }
    String frame = frame("range", sorted != Kind.STRING);
    return call(kind, rows, "", over(partition + dice.pick("", " order by " + key + frame)));
  }

  /**
   * Returns a window that counts rows. It sorts by all columns, so only equal rows can swap values.
   * A query may have one, since two could pair their values in several ways.
   */
  String windowOfRows(Kind kind, Scope rows, String partition) {
    List<String> keys = new ArrayList<>();
    rows.own().forEach(each -> keys.add(dice.below(keys.size() + 1), each.sql() + direction()));
    String sorted = partition + (keys.isEmpty() ? "" : " order by " + String.join(", ", keys));
    if (kind == Kind.INTEGER && dice.oneIn(3)) {
      return dice.pick("row_number()", "ntile(" + (1 + dice.below(4)) + ")") + over(sorted);
    }
    String value = values.value(kind, rows);
    String framed = over(sorted + frame("rows", true));
    return dice.pick(
        () -> dice.pick("lag(", "lead(") + value + dice.pick(")", ", 2)", ", 0)") + over(sorted),
        () -> "%s(%2$s, 1, %2$s)".formatted(dice.pick("lag", "lead"), value) + over(sorted),
        () ->
            dice.pick("first_value(%s)", "last_value(%s)", "nth_value(%s, 2)").formatted(value)
                + framed,
        () -> call(kind, rows, "", framed),
        () -> call(kind, rows, "", framed));
  }

  String direction() {
    return dice.pick("", " desc") + dice.pick(" nulls first", " nulls last");
  }

  private String call(Kind kind, Scope rows, String distinct, String over) {
    String rest =
        (dice.oneIn(5) ? " filter (where " + ofOwnRows(values.condition(rows), rows) + ")" : "")
            + over;
    String plain = "(" + distinct + argument(kind, rows) + ")" + rest;
    if (kind == Kind.BOOLEAN) {
      return dice.pick("bool_and", "bool_or") + plain;
    } else if (kind == Kind.NUMBER && !dice.oneIn(3)) {
      return "sum" + plain;
    } else if (kind != Kind.INTEGER || dice.oneIn(4)) {
      return dice.pick("min", "max") + plain;
    }
    return dice.pick(
        () -> "count(*)" + rest,
        () -> "count(*)" + rest,
        () -> "count(" + distinct + argument(Kind.any(dice), rows) + ")" + rest,
        () -> exact(statistic(rows, distinct) + rest),
        () -> exact(dice.oneIn(3) ? correlation(rows, rest) : statistic(rows, distinct) + rest));
  }

  /** Where a column does not vary, DuckDB gives NaN and not NULL. */
  private String correlation(Scope rows, String rest) {
    String call =
        "corr(%s, %s)%s".formatted(argument(Kind.NUMBER, rows), argument(Kind.INTEGER, rows), rest);
    return Wording.either(call, "nullif(" + call + ", cast('nan' as double))");
  }

  private String statistic(Scope rows, String distinct) {
    String x = "cast(" + argument(Kind.NUMBER, rows) + " as double)";
    return dice.oneIn(4)
        ? "%s(%s, %s)"
            .formatted(dice.pick("covar_pop", "covar_samp"), x, argument(Kind.INTEGER, rows))
        : "%s(%s%s)"
            .formatted(
                dice.pick("avg", "median", "var_pop", "var_samp", "stddev_pop", "stddev_samp"),
                distinct,
                x);
  }

  private String argument(Kind kind, Scope rows) {
    return ofOwnRows(values.value(kind, rows), rows);
  }

  /** An aggregate that names only outer columns would belong to the outer query. */
  private String ofOwnRows(String value, Scope rows) {
    if (rows.own().stream().anyMatch(column -> value.contains(column.sql()))) {
      return value;
    }
    return rows.own().isEmpty()
        ? value
        : "case when %s is not null then %s end".formatted(dice.pick(rows.own()).sql(), value);
  }

  private String frame(String unit, boolean withOffsets) {
    List<String> edges =
        withOffsets
            ? List.of("3 preceding", "1 preceding", "current row", "1 following", "2 following")
            : List.of("current row");
    int start = dice.below(edges.size());
    String end = edges.get(start + dice.below(edges.size() - start));
    return dice.oneIn(5)
        ? ""
        : " %s between %s and %s"
            .formatted(
                unit,
                dice.oneIn(4) ? "unbounded preceding" : edges.get(start),
                dice.oneIn(4) ? "unbounded following" : end);
  }

  private static String over(String window) {
    return " over (" + window.strip() + ")";
  }
}

package io.qcc.store.sql.nested;

import io.qcc.store.sql.nested.Scope.Column;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Random queries, nested in each other in every clause. Each has one right set of rows: a limit
 * always follows an order by all columns.
 *
 * <p>On large tables, every join and every correlation has an equality of keys.
 */
final class RandomQueries {
  private final Dice dice;
  private final boolean large;
  private final RandomValues values;
  private final RandomAggregates aggregates;
  private final List<Table> tables = new ArrayList<>(Table.STORED);
  private int aliases;

  /** A part of FROM, and its columns. */
  private record From(String sql, List<Column> columns) {}

  RandomQueries(Dice dice, boolean large) {
    this.dice = dice;
    this.large = large;
    this.values = new RandomValues(dice, this);
    this.aggregates = new RandomAggregates(dice, values);
  }

  boolean isLarge() {
    return large;
  }

  String newAlias() {
    return "q" + aliases++;
  }

  RandomValues values() {
    return values;
  }

  /**
   * Returns the scope of a subquery. On large tables all its parts are correlated or none is, since
   * a part of a set operation that is not would be paired with each outer row.
   */
  Scope inside(Scope scope) {
    return large && dice.oneIn(3) ? scope.inside().uncorrelated() : scope.inside();
  }

  /** Returns the kinds of a table's columns. */
  List<Kind> kinds() {
    List<Kind> kinds = dice.some(3, () -> Kind.any(dice));
    return large ? Stream.concat(Stream.of(Kind.KEY), kinds.stream()).toList() : kinds;
  }

  /** Returns the statement that makes a view of a usable query. Later queries may name it. */
  String createView(Predicate<String> usable) {
    Table view = Table.of("v" + tables.size(), kinds());
    String query;
    do {
      query = query(view.kinds(), Scope.empty(1));
    } while (!usable.test(query));
    tables.add(view);
    return "create view " + view.heading() + " as " + query;
  }

  String query(List<Kind> kinds, Scope scope) {
    int choice = dice.below(14);
    if (scope.depth() > 0 && choice == 0) {
      Table named = Table.of(newAlias(), kinds());
      String body = query(named.kinds(), Scope.empty(scope.depth() - 1));
      List<Table> mentions = List.of(named, named, named, named);
      tables.addAll(mentions);
      String query = select(kinds, scope);
      tables.removeAll(mentions);
      return "with " + named.heading() + " as (" + body + ") " + query;
    } else if (choice == 1 || choice == 2) {
      String set = "(" + select(kinds, scope.withoutSubqueries()) + ")";
      for (String operator : dice.some(2, () -> dice.pick(" union", " intersect", " except"))) {
        set += operator + dice.pick(" (", " all (") + select(kinds, scope) + ")";
      }
      return set + limit(kinds);
    }
    return select(kinds, scope) + limit(kinds);
  }

  String atMostOneRow(Kind kind, Scope scope) {
    if (dice.oneIn(3)) {
      return select(List.of(kind), scope) + order(1) + " limit 1" + dice.pick("", "", " offset 1");
    }
    Source source = source(scope);
    if (dice.oneIn(8)) {
      String alias = newAlias();
      Scope row = source.rows.with(Table.KEYED.columnsAs(alias));
      return "select %s from %s %s where %3$s.id = %s"
          .formatted(
              values.value(kind, row),
              Table.KEYED.name(),
              alias,
              values.column(large ? Kind.KEY : Kind.NUMBER, scope));
    }
    return "select "
        + aggregates.aggregate(kind, source.rows)
        + source.sql
        + (dice.oneIn(6) ? " having count(*) <> " + dice.below(3) : "");
  }

  String order(int width) {
    return IntStream.rangeClosed(1, width)
        .mapToObj(place -> place + aggregates.direction())
        .collect(Collectors.joining(", ", " order by ", ""));
  }

  private String limit(List<Kind> kinds) {
    int count = dice.below(5) * (large && dice.oneIn(2) ? 9000 : 1);
    return dice.oneIn(6)
        ? order(kinds.size())
            + dice.pick(
                    " limit %d", " limit %d offset 1", " offset %d", " fetch first %d rows only")
                .formatted(count)
        : "";
  }

  /** The FROM and WHERE of a query, and what its other clauses may name. */
  private record Source(String sql, Scope rows) {}

  private Source source(Scope around) {
    Scope scope = !large && dice.oneIn(6) ? around.uncorrelated() : around;
    if (large && Scope.named(scope.outer(), Kind.KEY).isEmpty()) {
      scope = scope.uncorrelated();
    }
    From from = from(large ? scope.uncorrelated() : scope, dice.pick(List.of(1, 1, 1, 1, 2, 2, 3)));
    Scope rows = scope.with(from.columns);
    List<String> conditions = new ArrayList<>();
    if (!scope.outer().isEmpty() && (large || !dice.oneIn(3))) {
      conditions.add(link(from.columns, scope.outer()));
    }
    if (dice.oneIn(2)) {
      conditions.add(values.condition(rows));
    }
    String where = conditions.isEmpty() ? "" : " where " + String.join(" and ", conditions);
    return new Source(" from " + from.sql + where, rows);
  }

  private String select(List<Kind> kinds, Scope scope) {
    if (!large && dice.oneIn(20)) {
      return "select "
          + String.join(", ", outputs(kinds, scope))
          + dice.pick(() -> "", () -> " where " + values.condition(scope));
    }
    Source source = source(scope);
    String select = dice.oneIn(6) ? "select distinct " : "select ";
    if (dice.oneIn(4)) {
      return select + grouped(kinds, source);
    }
    return select + String.join(", ", outputs(kinds, source.rows)) + source.sql;
  }

  private List<String> outputs(List<Kind> kinds, Scope rows) {
    List<String> outputs = new ArrayList<>();
    boolean countsRows = false;
    for (Kind kind : kinds) {
      if (kind == Kind.KEY || rows.own().isEmpty() || !dice.oneIn(6)) {
        outputs.add(values.value(kind, rows));
        continue;
      }
      String partition = dice.oneIn(3) ? "" : "partition by " + dice.pick(rows.own()).sql();
      if (countsRows || dice.oneIn(2)) {
        outputs.add(aggregates.windowOfPeers(kind, rows, partition));
      } else {
        outputs.add(aggregates.windowOfRows(kind, rows, partition));
        countsRows = true;
      }
    }
    return outputs;
  }

  private String grouped(List<Kind> kinds, Source source) {
    List<Column> own = source.rows.own();
    List<Column> keys =
        Stream.concat(
                own.stream().filter(each -> each.kind() == Kind.KEY).limit(1),
                dice.some(2, () -> dice.pick(own)).stream())
            .distinct()
            .toList();
    Column total = new Column("max(" + own.get(0).sql() + ")", own.get(0).kind());
    boolean namesTotal = !large && dice.oneIn(3);
    Scope groups = source.rows.with(namesTotal ? Scope.concat(keys, List.of(total)) : keys);
    List<String> outputs = new ArrayList<>(outputs(kinds, groups));
    String names = keys.stream().map(Column::sql).collect(Collectors.joining(", "));
    String grouping =
        dice.pick("%s", "%s", "%s", "rollup(%s)", "cube(%s)", "grouping sets ((%s), (), ())")
            .formatted(names);
    for (int i = 0; i < kinds.size(); i++) {
      Kind kind = kinds.get(i);
      if (kind == Kind.INTEGER && dice.oneIn(8)) {
        outputs.set(i, "grouping(" + keys.get(0).sql() + ")");
      } else if (kind != Kind.KEY && dice.oneIn(2)) {
        outputs.set(i, aggregates.aggregate(kind, source.rows));
      }
    }
    if (dice.oneIn(5) && outputs.stream().noneMatch(each -> each.contains(" over ("))) {
      grouping +=
          ", coalesce(" + values.value(Kind.INTEGER, source.rows) + ", 0) + " + presence(own);
    }
    String having =
        dice.pick(
            () -> "",
            () -> " having " + values.condition(groups),
            () ->
                " having %s >= %s"
                    .formatted(
                        aggregates.aggregate(Kind.NUMBER, source.rows),
                        values.value(Kind.NUMBER, groups)));
    return String.join(", ", outputs) + source.sql + " group by " + grouping + having;
  }

  /** With this, a computed key is neither a constant nor one of the outputs. */
  private String presence(List<Column> columns) {
    return "case when " + dice.pick(columns).sql() + " is null then 0 else 1 end";
  }

  private From from(Scope scope, int count) {
    if (count == 1) {
      return table(scope);
    }
    int onRight = count > 2 && dice.oneIn(3) ? 2 : 1;
    From left = from(scope, count - onRight);
    From right = from(scope, onRight);
    List<Column> columns = Scope.concat(left.columns, right.columns);
    String joined = onRight > 1 ? "(" + right.sql + ")" : right.sql;
    if (!large && dice.oneIn(8)) {
      return new From(left.sql + " cross join " + joined, columns);
    }
    String join =
        dice.pick(" join ", " join ", " left join ", " left join ", " right join ", " full join ");
    String on = link(left.columns, right.columns);
    if (dice.oneIn(3)) {
      List<Column> named = dice.pick(List.of(left.columns, right.columns, columns, columns));
      on += (large ? " and " : dice.pick(" and ", " or ")) + values.condition(scope.with(named));
    }
    return new From(left.sql + join + joined + " on " + on, columns);
  }

  private From table(Scope scope) {
    String alias = newAlias();
    List<Kind> kinds = kinds();
    Table table = Table.of(alias, kinds);
    String query;
    if (scope.depth() > 0 && dice.oneIn(3)) {
      query = query(kinds, scope.below());
    } else if (!large && dice.oneIn(10)) {
      query = "values " + String.join(", ", dice.some(3, () -> row(kinds, scope)));
    } else if (!large && dice.oneIn(20)) {
      table = Table.of(alias, List.of(Kind.NUMBER, Kind.STRING, Kind.INTEGER));
      query =
          "select %1$s, s, x.a from t x %2$s join u y using (%1$s, s)"
              .formatted(dice.pick("b", "m", "f"), dice.pick("inner", "left", "right", "full"));
    } else {
      Table stored = dice.pick(tables);
      return new From(stored.name() + " " + alias, stored.columnsAs(alias));
    }
    return new From("(" + query + ") " + table.heading(), table.columnsAs(alias));
  }

  private String row(List<Kind> kinds, Scope scope) {
    return kinds.stream()
        .map(kind -> values.value(kind, scope))
        .collect(Collectors.joining(", ", "(", ")"));
  }

  private String link(List<Column> left, List<Column> right) {
    return large
        ? dice.pick(Scope.named(left, Kind.KEY)) + " = " + dice.pick(Scope.named(right, Kind.KEY))
        : values.link(left, right);
  }
}

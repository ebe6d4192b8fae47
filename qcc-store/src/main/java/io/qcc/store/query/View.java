package io.qcc.store.query;

import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.Layout;
import io.qcc.store.table.TableVersion;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A pre-aggregate, as it is kept. Its joins are all made left joins, and whether each found a row
 * is one more key. So it also serves queries that join fewer of its tables.
 */
record View(String name, From from, List<Expr> keys, List<Measure> measures) {
  static View of(String name, PhysicalPlan plan) {
    QueryPlan.Aggregation groups = plan.groups();
    From from = plan.from();
    if (groups == null || groups.sets().size() > 1 || from.root() < 0) {
      throw Refusal.NOT_SUPPORTED.of("A materialized view needs a plain GROUP BY on a table");
    } else if (!Measure.of(groups.aggregates()).stream().allMatch(Measure::canBeSubtracted)) {
      throw Refusal.NOT_SUPPORTED.of(
          "MIN, MAX and DISTINCT are not supported in a materialized view: it keeps SUM, COUNT and AVG");
    } else if (!from.joins().stream().allMatch(from::isByKey)) {
      throw Refusal.NOT_SUPPORTED.of("A materialized view must join each table on its key");
    }
    List<From.Join> joins =
        from.joins().stream()
            .map(join -> new From.Join(join.source(), true, join.probes(), join.keys(), join.on()))
            .toList();
    return new View(
        name,
        new From(from.tables(), from.root(), joins, from.filters()),
        Stream.concat(groups.keys().stream(), joins.stream().map(join -> isMatched(from, join)))
            .distinct()
            .toList(),
        Measure.of(groups.aggregates()));
  }

  /** How a query's groups follow from a view's. The expressions are over the view's keys. */
  record Rollup(
      List<Expr> filters, List<Expr> keys, List<Measure> measures, List<Integer> sources) {
    Totals apply(Totals kept, QueryBudget budget) {
      Totals totals = new Totals(measures);
      Evaluator evaluator = new Evaluator(budget);
      kept.groups.forEach(
          (key, tallies) -> {
            budget.tick();
            @Nullable Object[] row = key.values;
            for (Expr filter : filters) {
              if (!evaluator.holds(filter, row)) {
                return;
              }
            }
            @Nullable Object[] coarser = new Object[keys.size()];
            Arrays.setAll(
                coarser, i -> normal(evaluator.evaluate(keys.get(i), row), keys.get(i).type()));
            totals.add(new Tuple(coarser), i -> tallies[sources.get(i)], 1);
          });
      return totals;
    }

    private static @Nullable Object normal(@Nullable Object value, Type type) {
      return Cells.isObject(type)
          ? Values.normal(value)
          : Cells.toValue(type, Cells.toCell(type, value));
    }
  }

  /** Returns how to answer a query from this view, if that is possible. */
  Optional<Rollup> cover(From query, QueryPlan.Aggregation groups) {
    if (query.root() < 0 || query.rootTable() != from.rootTable()) {
      return Optional.empty();
    }
    Map<Integer, Integer> places = new HashMap<>(Map.of(query.root(), from.root()));
    List<Expr> filters = new ArrayList<>();
    for (From.Join join : query.joins()) {
      Optional<From.Join> same =
          from.joins().stream().filter(own -> isSame(query, join, own, places)).findAny();
      if (same.isEmpty()) {
        return Optional.empty();
      }
      places.put(join.source(), same.get().source());
      filters.addAll(join.left() ? List.of() : List.of(isMatched(from, same.get())));
    }
    filters.addAll(0, moved(query.filters(), places)); // first, since they pass the fewest
    List<Measure> wanted = Measure.of(groups.aggregates());
    Rollup rollup =
        new Rollup(
            filters.stream()
                .filter(filter -> !from.filters().contains(filter))
                .map(filter -> filter.over(keys))
                .toList(),
            moved(groups.keys(), places).stream().map(key -> key.over(keys)).toList(),
            wanted,
            wanted.stream().map(measure -> indexOf(measure, places)).toList());
    boolean covered =
        filters.containsAll(from.filters())
            && !rollup.sources.contains(-1)
            && Stream.concat(rollup.filters.stream(), rollup.keys.stream())
                .allMatch(expr -> expr.columns().isEmpty());
    return covered ? Optional.of(rollup) : Optional.empty();
  }

  /**
   * Returns the pages of a table in which anything that this view reads may differ from another's.
   */
  BitSet differences(View other, int source) {
    TableVersion own = from.tables().get(source);
    TableVersion theirs = other.from.tables().get(source);
    BitSet pages = new BitSet();
    own.live.addDifferences(theirs.live, pages);
    List<Expr> read = new ArrayList<>(keys);
    read.addAll(from.filters());
    measures.forEach(measure -> read.add(measure.arg()));
    for (From.Join join : from.joins()) {
      read.addAll(join.probes());
      read.addAll(join.keys());
      read.addAll(join.on());
    }
    Set<Expr.ColumnRef> columns = new HashSet<>();
    read.forEach(expr -> expr.forEachColumn(columns::add));
    for (Expr.ColumnRef column : columns) {
      if (column.source() == source) {
        own.columns[column.column()].addDifferences(theirs.columns[column.column()], pages);
      }
    }
    return pages;
  }

  /** Whether another is this very view, of the same tables, at some other snapshot. */
  boolean isLike(View other) {
    return keys.equals(other.keys)
        && measures.equals(other.measures)
        && from.root() == other.from.root()
        && from.joins().equals(other.from.joins())
        && from.filters().equals(other.from.filters())
        && layouts().equals(other.layouts());
  }

  Totals compute(Context context, int @Nullable [] pages) {
    return Totals.of(from, keys, measures, context, pages);
  }

  /** A layout belongs to one table, and a migration replaces it. */
  private List<Layout> layouts() {
    return from.tables().stream().map(table -> table.layout).toList();
  }

  private int indexOf(Measure measure, Map<Integer, Integer> places) {
    Expr arg = moved(List.of(measure.arg()), places).get(0);
    int index = measures.indexOf(new Measure(measure.kind(), arg));
    return index < 0 && measure.kind() == Measure.Kind.COUNT
        ? measures.indexOf(new Measure(Measure.Kind.SUM, arg))
        : index;
  }

  private boolean isSame(From query, From.Join join, From.Join own, Map<Integer, Integer> known) {
    if (query.tables().get(join.source()) != from.tables().get(own.source())) {
      return false;
    }
    Map<Integer, Integer> places = new HashMap<>(known);
    places.put(join.source(), own.source());
    return moved(join.probes(), places).equals(own.probes())
        && moved(join.keys(), places).equals(own.keys())
        && moved(join.on(), places).equals(own.on());
  }

  private static List<Expr> moved(List<Expr> exprs, Map<Integer, Integer> places) {
    return Expr.rewrite(
        exprs,
        part ->
            part instanceof Expr.ColumnRef column
                ? new Expr.ColumnRef(
                    Objects.requireNonNull(places.get(column.source())),
                    column.column(),
                    column.type())
                : null);
  }

  private static Expr isMatched(From from, From.Join join) {
    Layout layout = from.tables().get(join.source()).layout;
    Expr key =
        new Expr.ColumnRef(join.source(), layout.keyColumns[0], layout.types[layout.keyColumns[0]]);
    Expr missing = new Expr.Operation(Operator.IS_NULL, List.of(key), Type.BOOLEAN);
    return new Expr.Operation(Operator.NOT, List.of(missing), Type.BOOLEAN);
  }
}

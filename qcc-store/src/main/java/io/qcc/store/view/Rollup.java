package io.qcc.store.view;

import io.qcc.store.aggregate.GroupTable;
import io.qcc.store.aggregate.Measure;
import io.qcc.store.aggregate.SerialGroups;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.kernel.Batch;
import io.qcc.store.kernel.Kernels;
import io.qcc.store.kernel.Selector;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.tree.Intrinsics;
import io.qcc.store.vector.TempTable;
import io.qcc.store.vector.Vector;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * How the groups of a query follow from those of a view.
 *
 * @param query the query's own joins and filters
 * @param filters over the view's keys, each as a column of source 0; and so are the keys
 * @param aggregates over the view's tables
 */
record Rollup(
    View view,
    Star query,
    List<Expr> filters,
    List<Expr> keys,
    List<BitSet> sets,
    List<Expr.Aggregate> aggregates) {
  /** Returns nothing unless a view has all that a grouping of a star needs. */
  static Optional<Rollup> of(View view, Star query, QueryPlan.Aggregation groups) {
    Star own = view.star();
    Map<Integer, Integer> places = new HashMap<>(Map.of(query.root(), own.root()));
    List<Expr> filters = new ArrayList<>();
    for (Star.Join join : query.joins()) {
      Optional<Star.Join> same =
          own.joins().stream()
              .filter(
                  each -> own.tables().get(each.source()).equals(query.tables().get(join.source())))
              .filter(each -> haveEqualConditions(join, each, places))
              .findFirst();
      if (same.isEmpty()) {
        return Optional.empty();
      }
      places.put(join.source(), same.get().source());
      if (!join.left()) {
        filters.add(own.isMatched(same.get()));
      }
    }
    filters.addAll(0, moved(query.filters(), places)); // They go first, since they pass the fewest.
    if (!filters.containsAll(own.filters())) {
      return Optional.empty();
    }
    filters.removeAll(own.filters());
    List<Expr> keys = moved(groups.keys(), places);
    List<Expr.Aggregate> aggregates =
        moved(List.copyOf(groups.aggregates()), places).stream()
            .map(Expr.Aggregate.class::cast)
            .toList();
    boolean covers =
        aggregates.stream().map(Measure::of).allMatch(view.measures()::contains)
            && Stream.concat(filters.stream(), keys.stream())
                .allMatch(expr -> expr.over(view.keys()).columns().isEmpty());
    return covers
        ? Optional.of(
            new Rollup(
                view,
                query,
                overKeys(filters, view),
                overKeys(keys, view),
                groups.sets(),
                aggregates))
        : Optional.empty();
  }

  /** Returns the query's groups, given the view's, which it only reads. */
  List<TempTable> apply(GroupTable kept, QueryBudget budget) {
    Batch batch = new Batch(budget);
    int[] groups = batch.lane(batch.addLane());
    for (int key = 0; key < view.keys().size(); key++) {
      Vector column = kept.keys()[key];
      batch.bind(
          new Expr.ColumnRef(0, key, column.type),
          0,
          (rows, count, out) -> out.gather(column, rows, count));
    }
    Selector selector = new Selector(batch, filters);
    Kernels values = new Kernels(batch, keys.stream().map(Intrinsics::normal).toList());
    SerialGroups coarser =
        new SerialGroups(keys.stream().map(Expr::type).toList(), sets, aggregates, budget);
    for (int start = 0; start < kept.size(); start += Batch.CAPACITY) {
      budget.check();
      int count = Math.min(Batch.CAPACITY, kept.size() - start);
      for (int i = 0; i < count; i++) {
        groups[i] = start + i;
      }
      batch.start(count);
      if (filters.isEmpty() || selector.select()) {
        coarser.addGroups(values.evaluate(), kept, groups, batch.size());
      }
    }
    return coarser.finish();
  }

  private static boolean haveEqualConditions(
      Star.Join ofQuery, Star.Join ofView, Map<Integer, Integer> known) {
    Map<Integer, Integer> places = new HashMap<>(known);
    places.put(ofQuery.source(), ofView.source());
    return Set.copyOf(moved(ofQuery.on(), places)).equals(Set.copyOf(ofView.on()));
  }

  /** Numbers a query's tables as the view does. */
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

  private static List<Expr> overKeys(List<Expr> exprs, View view) {
    return Expr.rewrite(
        exprs.stream().map(expr -> expr.over(view.keys())).toList(),
        part ->
            part instanceof Expr.Slot key ? new Expr.ColumnRef(0, key.index(), key.type()) : null);
  }
}

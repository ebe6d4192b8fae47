package io.qcc.store.query;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.QueryPlan;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The tallies of each group, by the values of its keys. */
final class Totals {
  final List<Measure> measures;
  final Map<Tuple, Tally[]> groups = new HashMap<>();

  Totals(List<Measure> measures) {
    this.measures = measures;
  }

  /** Groups some pages of a scan, or with null all of them. */
  static Totals of(
      From from, List<Expr> keys, List<Measure> measures, Context context, int @Nullable [] pages) {
    Totals totals = new Totals(measures);
    Scan scan = new Scan(from, context);
    scan.run(
            pages == null ? scan.pages() : pages,
            () -> new Grouper(keys, measures, context.budget()))
        .forEach(grouper -> grouper.addTo(totals));
    return totals;
  }

  Tally[] group(Tuple key) {
    return groups.computeIfAbsent(key, absent -> newTallies(measures));
  }

  void add(Tuple key, IntFunction<Tally> tallies, int sign) {
    Tally[] own = group(key);
    for (int i = 0; i < own.length; i++) {
      own[i].merge(measures.get(i), tallies.apply(i), sign);
    }
    if (own[0].count == 0) {
      groups.remove(key);
    }
  }

  Totals addAll(Totals other, int sign, QueryBudget budget) {
    other.groups.forEach(
        (key, tallies) -> {
          budget.tick();
          add(key, i -> tallies[i], sign);
        });
    return this;
  }

  /** Returns the rows of a grouping, in the order of its sets and then of their keys. */
  Stream<@Nullable Object[]> rows(QueryPlan.Aggregation grouping, QueryBudget budget) {
    int[] measureOf =
        grouping.aggregates().stream().map(Measure::of).mapToInt(measures::indexOf).toArray();
    int width = grouping.keys().size();
    return grouping.sets().stream()
        .flatMap(
            kept ->
                rolledUp(kept, width, budget).groups.entrySet().stream()
                    .sorted(
                        (one, other) -> {
                          budget.tick();
                          return one.getKey().compareTo(other.getKey());
                        })
                    .map(
                        group -> {
                          @Nullable Object[] row =
                              Arrays.copyOf(group.getKey().values, 2 * width + measureOf.length);
                          for (int i = 0; i < measureOf.length; i++) {
                            row[width + i] =
                                group.getValue()[measureOf[i]].result(grouping.aggregates().get(i));
                          }
                          for (int key = 0; key < width; key++) {
                            row[width + measureOf.length + key] = kept.get(key) ? 0L : 1L;
                          }
                          return row;
                        }));
  }

  static Tally[] newTallies(List<Measure> measures) {
    Tally[] tallies = new Tally[measures.size()];
    Arrays.setAll(tallies, i -> new Tally());
    return tallies;
  }

  static long bytesPerGroup(int keys, int measures) {
    return 160 + 64L * keys + 96L * measures;
  }

  private Totals rolledUp(BitSet kept, int width, QueryBudget budget) {
    Totals coarser = this;
    if (kept.cardinality() < width) {
      coarser = new Totals(measures);
      for (Map.Entry<Tuple, Tally[]> group : groups.entrySet()) {
        budget.tick();
        @Nullable Object[] key = new Object[width];
        kept.stream().forEach(i -> key[i] = group.getKey().values[i]);
        coarser.add(new Tuple(key), i -> group.getValue()[i], 1);
      }
      long bytes = coarser.groups.size() * bytesPerGroup(width, measures.size());
      budget.charge(bytes);
      budget.charge(-bytes); // one set is held at a time
    }
    if (kept.isEmpty()) {
      coarser.group(new Tuple(new Object[width])); // even of no rows there is a grand total
    }
    return coarser;
  }
}

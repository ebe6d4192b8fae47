package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.query.From;
import io.qcc.store.table.TableVersion;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Chooses the table to scan, and turns the equalities among the conditions into joins to it. */
final class JoinOrder {
  private final List<TableVersion> tables;

  /** The ON conditions of each table that is left-joined, by its place. */
  private final Map<Integer, List<Expr>> leftJoins;

  private final List<Expr> filters;

  /** For each table, the equalities by which its rows might be found. */
  private final List<List<Equality>> equalities = new ArrayList<>();

  JoinOrder(List<TableVersion> tables, Map<Integer, List<Expr>> leftJoins, List<Expr> filters) {
    this.tables = tables;
    this.leftJoins = leftJoins;
    this.filters = filters;
    for (int source = 0; source < tables.size(); source++) {
      equalities.add(equalitiesOf(source));
    }
  }

  /**
   * Prefers the root from which the most joins have equalities, then keys, and then the largest.
   */
  From best() {
    return IntStream.range(0, tables.size())
        .filter(root -> !leftJoins.containsKey(root))
        .mapToObj(this::startingAt)
        .max(
            Comparator.comparingInt(Order::byEquality)
                .thenComparingInt(Order::byKey)
                .thenComparingInt(order -> tables.get(order.root).rowCount))
        .map(this::toFrom)
        .orElse(new From(tables, -1, List.of(), filters));
  }

  private Order startingAt(int root) {
    List<Step> steps = new ArrayList<>();
    int joined = 1 << root;
    int byEquality = 0;
    int byKey = 0;
    while (steps.size() + 1 < tables.size()) {
      Step next = bestStep(joined);
      steps.add(next);
      joined |= 1 << next.source;
      byEquality += next.used.isEmpty() ? 0 : 1;
      byKey += next.isByKey ? 1 : 0;
    }
    return new Order(root, steps, byEquality, byKey);
  }

  private Step bestStep(int joined) {
    // A left join waits for all before it, which its conditions may name.
    int first = Integer.numberOfTrailingZeros(~joined);
    Step best = step(first, joined);
    for (int source = first + 1; source < tables.size() && !best.isByKey; source++) {
      if ((joined & 1 << source) == 0 && !leftJoins.containsKey(source)) {
        Step other = step(source, joined);
        best = other.isByKey || (best.used.isEmpty() && !other.used.isEmpty()) ? other : best;
      }
    }
    return best;
  }

  private Step step(int source, int joined) {
    List<Equality> used = new ArrayList<>();
    List<Expr> keys = new ArrayList<>();
    for (Equality equality : equalities.get(source)) {
      if ((equality.probed & ~joined) == 0) {
        used.add(equality);
        keys.add(equality.key);
      }
    }
    return new Step(source, used, keys, From.coverKey(keys, source, tables.get(source)));
  }

  /** A join takes its equalities out of the conditions that they came from. */
  private From toFrom(Order order) {
    List<Expr> rest = new ArrayList<>(filters);
    List<From.Join> joins = new ArrayList<>();
    for (Step step : order.steps) {
      boolean left = leftJoins.containsKey(step.source);
      List<Expr> on = new ArrayList<>(leftJoins.getOrDefault(step.source, List.of()));
      List<Expr> probes = new ArrayList<>();
      for (Equality equality : step.used) {
        probes.add(equality.probe);
        (left ? on : rest).remove(equality.condition);
      }
      joins.add(new From.Join(step.source, left, probes, step.keys, on));
    }
    return new From(tables, order.root, joins, rest);
  }

  private List<Equality> equalitiesOf(int source) {
    List<Equality> found = new ArrayList<>();
    for (Expr condition : leftJoins.getOrDefault(source, filters)) {
      if (condition instanceof Expr.Operation call && call.operator() == Operator.EQUAL) {
        for (int side = 0; side < 2; side++) {
          Expr key = call.args().get(side);
          Expr probe = call.args().get(1 - side);
          if (bitsOf(key) == 1 << source && bitsOf(probe) != 0) {
            found.add(new Equality(condition, key, probe, bitsOf(probe)));
          }
        }
      }
    }
    return found;
  }

  /** Sets of tables are ints here, since a query joins at most 16. */
  static int bitsOf(Expr expr) {
    BitSet sources = expr.sources();
    return sources.isEmpty() ? 0 : (int) sources.toLongArray()[0];
  }

  /** The key is over one table, and the probe over those that are {@code probed}. */
  private record Equality(Expr condition, Expr key, Expr probe, int probed) {}

  private record Step(int source, List<Equality> used, List<Expr> keys, boolean isByKey) {}

  /** The counts are of the steps. */
  private record Order(int root, List<Step> steps, int byEquality, int byKey) {}
}

package io.qcc.store.sql;

import io.qcc.store.query.Expr;
import io.qcc.store.query.From;
import io.qcc.store.query.Op;
import io.qcc.store.table.TableImage;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Chooses the table to scan, and turns the equalities among the conditions into joins to it. */
final class JoinOrder {
  private final List<TableImage> tables;

  /** The ON conditions of each table that is left-joined, by its place. */
  private final Map<Integer, List<Expr>> leftJoins;

  private final List<Expr> filters;

  JoinOrder(List<TableImage> tables, Map<Integer, List<Expr>> leftJoins, List<Expr> filters) {
    this.tables = tables;
    this.leftJoins = leftJoins;
    this.filters = filters;
  }

  /**
   * Prefers the root from which the most joins have equalities, then keys, and then the largest.
   */
  From best() {
    return IntStream.range(0, tables.size())
        .filter(root -> !leftJoins.containsKey(root))
        .mapToObj(this::startingAt)
        .max(
            Comparator.<From>comparingLong(
                    from -> from.joins().stream().filter(join -> !join.keys().isEmpty()).count())
                .thenComparingLong(from -> from.joins().stream().filter(from::isByKey).count())
                .thenComparingInt(from -> tables.get(from.root()).rowCount))
        .orElse(new From(tables, -1, List.of(), filters));
  }

  private From startingAt(int root) {
    From shape = new From(tables, root, List.of(), List.of());
    List<Expr> rest = new ArrayList<>(filters);
    List<From.Join> joins = new ArrayList<>();
    BitSet joined = new BitSet();
    joined.set(root);
    while (joined.cardinality() < tables.size()) {
      From.Join next =
          IntStream.range(0, tables.size())
              // A left join waits for all before it, which its conditions may name.
              .filter(
                  source ->
                      !joined.get(source)
                          && (!leftJoins.containsKey(source) || joined.nextClearBit(0) == source))
              .mapToObj(source -> join(source, joined, new ArrayList<>(rest)))
              .max(
                  Comparator.comparing(shape::isByKey)
                      .thenComparing(join -> !join.keys().isEmpty()))
              .orElseThrow();
      joins.add(join(next.source(), joined, rest));
      joined.set(next.source());
    }
    return new From(tables, root, joins, rest);
  }

  /** An inner join takes its equalities out of the filters. */
  private From.Join join(int source, BitSet joined, List<Expr> remaining) {
    List<Expr> on = leftJoins.get(source);
    List<Expr> conditions = on == null ? remaining : new ArrayList<>(on);
    List<Expr> probes = new ArrayList<>();
    List<Expr> keys = new ArrayList<>();
    for (Expr condition : List.copyOf(conditions)) {
      for (int side = 0;
          side < 2 && condition instanceof Expr.Call call && call.op() == Op.EQUAL;
          side++) {
        BitSet ofKey = call.args().get(side).sources();
        BitSet ofProbe = call.args().get(1 - side).sources();
        if (ofKey.get(source)
            && ofKey.cardinality() == 1
            && !ofProbe.isEmpty()
            && ofProbe.stream().allMatch(joined::get)) {
          keys.add(call.args().get(side));
          probes.add(call.args().get(1 - side));
          conditions.remove(condition);
        }
      }
    }
    return new From.Join(source, on != null, probes, keys, on == null ? List.of() : conditions);
  }
}

package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Typing;
import io.qcc.store.schema.Type;
import io.qcc.store.table.Layout;
import io.qcc.store.tree.Node;
import io.qcc.store.tree.Tree;
import io.qcc.store.value.Cells;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Takes out of a GROUP BY the strings that a table's key among its keys decides, as in {@code GROUP
 * BY id, name}. All rows of a group have the same one, so it need not be hashed, and MIN gives it.
 */
final class DependentKeys {
  private DependentKeys() {}

  /**
   * Returns the node that groups, with an output for each slot of the grouping as it was written.
   */
  static Tree aggregate(
      TreePlanner planner,
      Node input,
      List<Expr> keys,
      List<BitSet> sets,
      List<Expr.Aggregate> aggregates) {
    boolean isPlain = sets.size() == 1 && sets.get(0).cardinality() == keys.size();
    List<Expr> dependent =
        keys.stream().filter(key -> isPlain && isDecided(key, keys, input)).toList();
    List<Expr> kept = keys.stream().filter(key -> !dependent.contains(key)).toList();
    List<Expr.Aggregate> all = new ArrayList<>(aggregates);
    dependent.forEach(
        key -> all.add(new Expr.Aggregate(Expr.Aggregate.Function.MIN, key, false, key.type())));
    int source = planner.newSources(1);
    List<Expr> slots = new ArrayList<>();
    int next = 0;
    for (Expr key : keys) {
      int index =
          dependent.contains(key)
              ? kept.size() + aggregates.size() + dependent.indexOf(key)
              : next++;
      slots.add(new Expr.ColumnRef(source, index, key.type()));
    }
    for (int i = 0; i < aggregates.size(); i++) {
      slots.add(new Expr.ColumnRef(source, kept.size() + i, aggregates.get(i).type()));
    }
    for (int key = 0; key < keys.size(); key++) {
      slots.add(
          isPlain ? Typing.constant(0) : new Expr.ColumnRef(source, slots.size(), Type.INTEGER));
    }
    List<BitSet> ownSets = isPlain ? List.of(sets.get(0).get(0, kept.size())) : sets;
    return new Tree(
        new Node.Aggregate(
            source, input, kept, ownSets, all, planner.estimator.groupsOf(kept, input)),
        slots);
  }

  private static boolean isDecided(Expr key, List<Expr> keys, Node input) {
    if (!(key instanceof Expr.ColumnRef column)
        || !Cells.isObject(column.type())
        || !(input.origin(column.source()) instanceof Node.Scan scan)) {
      return false;
    }
    Layout layout = scan.table().layout;
    return layout.hasKey()
        && !layout.isKey(column.column())
        && IntStream.of(layout.keyColumns)
            .allMatch(
                each ->
                    keys.contains(new Expr.ColumnRef(column.source(), each, layout.types[each])));
  }
}

package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.WindowSpec;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.schema.Type;
import io.qcc.store.tree.Node;
import io.qcc.store.tree.Tree;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Plans what follows the joins of a block, in the order in which SQL applies it. */
final class SelectPlanner {
  private final TreePlanner planner;
  private final boolean outermost;
  private Node node;

  /** The block's outputs, over the columns of the node. */
  private List<Expr> outputs = List.of();

  SelectPlanner(TreePlanner planner, Node joined, boolean outermost) {
    this.planner = planner;
    this.node = joined;
    this.outermost = outermost;
  }

  Tree finish(Block block) {
    node = planner.subqueries.filter(node, block.filters);
    outputs = block.outputs;
    if (block.aggregation != null) {
      group(block.aggregation);
    }
    addWindows();
    long offset = Planner.rowCount(block.offset);
    long limit = Planner.rowCount(block.limit);
    if (block.distinct) {
      dropRepeats(block.order.isEmpty() && (outermost || limit < Long.MAX_VALUE));
    }
    if (!block.order.isEmpty()) {
      sort(block.order, Math.min(limit, Long.MAX_VALUE - offset) + offset);
    }
    if (offset > 0 || limit < Long.MAX_VALUE) {
      node = new Node.Limit(node, offset, limit);
    }
    // The subqueries that are left are asked only for the rows that the limit has kept.
    return planner.subqueries.join(node, outputs.subList(0, block.width));
  }

  private void group(QueryPlan.Aggregation groups) {
    int count = groups.keys().size();
    List<Expr> inputs =
        withSubqueries(
            Stream.concat(groups.keys().stream(), groups.aggregates().stream()).toList());
    List<Expr> keys = inputs.subList(0, count);
    List<Expr.Aggregate> aggregates =
        inputs.subList(count, inputs.size()).stream().map(Expr.Aggregate.class::cast).toList();
    Tree grouped = DependentKeys.aggregate(planner, node, keys, groups.sets(), aggregates);
    node = grouped.root();
    Expr.Rule toColumns =
        part -> part instanceof Expr.Slot slot ? grouped.outputs().get(slot.index()) : null;
    node =
        planner.subqueries.filter(
            node, Conditions.simplify(List.of(groups.having().rewrite(toColumns))));
    outputs = Expr.rewrite(outputs, toColumns);
  }

  /** The functions with one partition and one order share a sort. */
  private void addWindows() {
    List<Expr> written =
        outputs.stream()
            .flatMap(Expr::parts)
            .filter(Expr.Window.class::isInstance)
            .distinct()
            .toList();
    List<Expr> functions = withSubqueries(written);
    Map<WindowSpec, List<Integer>> bySort = new LinkedHashMap<>();
    for (int i = 0; i < functions.size(); i++) {
      WindowSpec spec = ((Expr.Window) functions.get(i)).spec();
      bySort
          .computeIfAbsent(
              WindowSpec.of(spec.partition(), spec.order()), absent -> new ArrayList<>())
          .add(i);
    }
    Map<Expr, Expr> columns = new HashMap<>();
    for (List<Integer> indexes : bySort.values()) {
      int source = planner.newSources(1);
      node =
          new Node.Window(
              source, node, indexes.stream().map(i -> (Expr.Window) functions.get(i)).toList());
      for (int column = 0; column < indexes.size(); column++) {
        Expr function = written.get(indexes.get(column));
        columns.put(function, new Expr.ColumnRef(source, column, function.type()));
      }
    }
    outputs = Expr.rewrite(outputs, part -> part instanceof Expr.Window ? columns.get(part) : null);
  }

  /** A NUMERIC that is a key of groups loses its trailing zeros, which a result should show. */
  private void dropRepeats(boolean streams) {
    outputs = withSubqueries(outputs);
    double rows = planner.estimator.groupsOf(outputs, node);
    if (streams
        || (outermost && outputs.stream().anyMatch(output -> output.type().equals(Type.NUMERIC)))) {
      node = new Node.Distinct(node, outputs, rows);
      return;
    }
    BitSet all = new BitSet();
    all.set(0, outputs.size());
    int source = planner.newSources(1);
    node = new Node.Aggregate(source, node, outputs, List.of(all), List.of(), rows);
    List<Expr> keys = outputs;
    outputs =
        IntStream.range(0, keys.size())
            .<Expr>mapToObj(i -> new Expr.ColumnRef(source, i, keys.get(i).type()))
            .toList();
  }

  private void sort(List<QueryPlan.SortKey> order, long wanted) {
    List<Expr> values =
        withSubqueries(order.stream().map(key -> outputs.get(key.output())).toList());
    List<Expr> changed = new ArrayList<>(outputs);
    List<Expr.SortKey> keys = new ArrayList<>();
    for (int i = 0; i < values.size(); i++) {
      changed.set(order.get(i).output(), values.get(i));
      keys.add(
          new Expr.SortKey(values.get(i), order.get(i).descending(), order.get(i).nullsFirst()));
    }
    outputs = changed;
    node = new Node.Sort(node, keys, wanted);
  }

  private List<Expr> withSubqueries(List<Expr> exprs) {
    Tree joined = planner.subqueries.join(node, exprs);
    node = joined.root();
    return joined.outputs();
  }
}

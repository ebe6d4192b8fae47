package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.page.Pager;
import io.qcc.store.table.Layout;
import io.qcc.store.table.TableVersion;
import io.qcc.store.tree.Node;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Estimates how many rows a node gives, and how many values a column has. The store keeps no
 * statistics: it reads a {@link TableSample}, which is the same for the same snapshot.
 */
final class Estimator {
  /** The share of rows that passes a condition of which nothing is known. */
  static final double PASS_RATE = 0.3;

  final QueryBudget budget;

  /** A query of one table has no choice to make that is worth a sample. */
  private final boolean samples;

  private final Map<Expr.ColumnRef, Double> valuesByColumn = new HashMap<>();

  Estimator(QueryBudget budget, boolean samples) {
    this.budget = budget;
    this.samples = samples;
  }

  double rowsOf(TableVersion table, Pager pager, List<Expr> filters) {
    if (fixesKey(table.layout, filters)) {
      return 1;
    }
    List<Expr> known = filters.stream().filter(each -> samples && !each.hasSubquery()).toList();
    double share = known.isEmpty() ? 1 : new TableSample(table, pager, budget).shareOf(known);
    return Math.max(1, table.rowCount * share * (known.size() < filters.size() ? PASS_RATE : 1));
  }

  Node filter(Node input, List<Expr> conditions) {
    return conditions.isEmpty()
        ? input
        : new Node.Filter(input, conditions, Math.max(1, input.rows() * PASS_RATE));
  }

  /** Returns how many different rows of some keys a node gives. */
  double groupsOf(List<Expr> keys, Node input) {
    double product = 1;
    for (int i = 0; i < keys.size() && product < input.rows(); i++) {
      product *= samples ? valuesOf(keys.get(i), input) : input.rows();
    }
    return Math.max(1, Math.min(input.rows(), product));
  }

  /** Returns how many different values an expression of a node's columns has, before any filter. */
  double valuesOf(Expr expr, Node node) {
    double most = 1;
    for (Expr.ColumnRef column : expr.columns()) {
      Double values = valuesByColumn.get(column);
      if (values == null && node.gives(column.source())) {
        values = valuesOfColumn(column, node.origin(column.source()));
        valuesByColumn.put(column, values);
      }
      most = Math.max(most, values == null ? 1 : values);
    }
    return most;
  }

  private double valuesOfColumn(Expr.ColumnRef column, Node node) {
    int index = column.column();
    if (node instanceof Node.Scan scan && index >= 0) {
      return new TableSample(scan.table(), scan.pager(), budget).valuesOf(index);
    } else if (node instanceof Node.Project project) {
      return project.branches().stream()
          .mapToDouble(each -> valuesOf(each.outputs().get(index), each.root()))
          .sum();
    } else if (node instanceof Node.Shared shared) {
      return valuesOf(shared.tree().outputs().get(index), shared.tree().root());
    } else if (node instanceof Node.Aggregate groups && index < groups.keys().size()) {
      return valuesOf(groups.keys().get(index), groups.input());
    } else if (node instanceof Node.Domain domain && index > 0) {
      return valuesOf(domain.of().arguments().get(index - 1), domain.of().input());
    }
    return node.rows();
  }

  private static boolean fixesKey(Layout layout, List<Expr> filters) {
    Set<Integer> fixed = new HashSet<>();
    for (Expr filter : filters) {
      List<Expr> sides = Conditions.argsOf(filter, Operator.EQUAL);
      for (int side = 0; side < sides.size(); side++) {
        if (sides.get(side) instanceof Expr.ColumnRef column
            && sides.get(1 - side).columns().isEmpty()) {
          fixed.add(column.column());
        }
      }
    }
    return layout.hasKey() && IntStream.of(layout.keyColumns).allMatch(fixed::contains);
  }
}

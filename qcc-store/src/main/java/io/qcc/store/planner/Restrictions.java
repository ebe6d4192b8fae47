package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.plan.AccessPath;
import io.qcc.store.schema.Type;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What some conditions demand of one table's columns, in terms that are known before its rows are:
 * constants, parameters, and the rows of the tables that were joined earlier.
 */
final class Restrictions {
  private final int source;
  private final int joined;

  // These are by column.
  private final Map<Integer, List<Expr>> equal = new HashMap<>();
  private final Map<Integer, AccessPath.Bound> low = new HashMap<>();
  private final Map<Integer, AccessPath.Bound> high = new HashMap<>();

  /** The joined tables are given as a bit for each place in FROM. */
  Restrictions(int source, int joined, List<Expr> conditions) {
    this.source = source;
    this.joined = joined;
    for (Expr condition : conditions) {
      Choice choice = choiceIn(condition);
      if (choice != null) {
        equal.merge(choice.column, choice.values, Restrictions::better);
      } else if (condition instanceof Expr.Operation call
          && (call.operator() == Operator.LESS || call.operator() == Operator.LESS_OR_EQUAL)) {
        boolean inclusive = call.operator() == Operator.LESS_OR_EQUAL;
        noteBound(high, call.args().get(0), call.args().get(1), inclusive);
        noteBound(low, call.args().get(1), call.args().get(0), inclusive);
      }
    }
  }

  /** Returns the narrowest search in an order. */
  AccessPath pathIn(int[] order) {
    List<List<Expr>> leading = new ArrayList<>();
    while (leading.size() < order.length && equal.containsKey(order[leading.size()])) {
      leading.add(equal.get(order[leading.size()]));
    }
    int next = leading.size() < order.length ? order[leading.size()] : -1;
    return new AccessPath(order, leading, low.get(next), high.get(next), false);
  }

  /** Whether all rows have the same value in a column. */
  boolean fixes(int column) {
    return equal.getOrDefault(column, List.of()).size() == 1;
  }

  private @Nullable Choice choiceIn(Expr condition) {
    if (condition instanceof Expr.InList in) {
      return choiceIn(in);
    } else if (!(condition instanceof Expr.Operation call)) {
      return null;
    } else if (call.operator() == Operator.OR) {
      return anyOf(call.args());
    } else if (call.operator() == Operator.EQUAL) {
      for (int side = 0; side < 2; side++) {
        int column = columnOf(call.args().get(side));
        if (column >= 0 && isKnown(call.args().get(1 - side))) {
          return new Choice(column, List.of(call.args().get(1 - side)));
        }
      }
    }
    return null;
  }

  private @Nullable Choice choiceIn(Expr.InList in) {
    int column = columnOf(in.operand());
    if (column < 0 || !in.others().stream().allMatch(this::isKnown)) {
      return null;
    }
    List<Expr> values = new ArrayList<>(in.others());
    // Only a constant's value is used, and converted to the column's type then.
    Type type = in.operand().type();
    in.constants().stream()
        .filter(Objects::nonNull)
        .forEach(value -> values.add(new Expr.Constant(value, type)));
    return new Choice(column, values);
  }

  private @Nullable Choice anyOf(List<Expr> arms) {
    List<Expr> values = new ArrayList<>();
    int column = -1;
    for (Expr arm : arms) {
      Choice choice = choiceIn(arm);
      if (choice == null || (column >= 0 && choice.column != column)) {
        return null;
      }
      column = choice.column;
      values.addAll(choice.values);
    }
    return new Choice(column, values);
  }

  private void noteBound(
      Map<Integer, AccessPath.Bound> bounds, Expr bounded, Expr value, boolean inclusive) {
    if (columnOf(bounded) >= 0 && isKnown(value)) {
      bounds.putIfAbsent(columnOf(bounded), new AccessPath.Bound(value, inclusive));
    }
  }

  private int columnOf(Expr expr) {
    return expr instanceof Expr.ColumnRef column && column.source() == source
        ? column.column()
        : -1;
  }

  private boolean isKnown(Expr expr) {
    return (JoinOrder.bitsOf(expr) & ~joined) == 0;
  }

  /** Fewer values are better, and then those that need no other table. */
  private static List<Expr> better(List<Expr> one, List<Expr> other) {
    if (one.size() != other.size()) {
      return other.size() < one.size() ? other : one;
    }
    return other.stream().allMatch(value -> JoinOrder.bitsOf(value) == 0) ? other : one;
  }

  /** A column must have one of some values. */
  private record Choice(int column, List<Expr> values) {}
}

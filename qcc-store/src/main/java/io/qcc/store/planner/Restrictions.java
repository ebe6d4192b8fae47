package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.Typing;
import io.qcc.store.plan.AccessPath;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Values;
import io.qcc.store.value.Widening;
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
  private final long joined;

  // These are by column.
  private final Map<Integer, Choice> equal = new HashMap<>();
  private final Map<Integer, AccessPath.Bound> low = new HashMap<>();
  private final Map<Integer, AccessPath.Bound> high = new HashMap<>();

  /** The joined tables are given as a bit for each place in FROM. */
  Restrictions(int source, long joined, List<Expr> conditions) {
    this.source = source;
    this.joined = joined;
    for (Expr condition : conditions) {
      Choice choice = choiceIn(condition);
      if (choice != null) {
        equal.merge(choice.column.column(), choice, Restrictions::better);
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
      leading.add(Objects.requireNonNull(equal.get(order[leading.size()])).values);
    }
    int next = leading.size() < order.length ? order[leading.size()] : -1;
    return new AccessPath(order, leading, low.get(next), high.get(next), false);
  }

  /** Whether all rows have the same value in a column. */
  boolean fixes(int column) {
    Choice choice = equal.get(column);
    return choice != null && choice.isOfOneValue();
  }

  private @Nullable Choice choiceIn(Expr condition) {
    if (condition instanceof Expr.InList in) {
      return choiceIn(in);
    } else if (!(condition instanceof Expr.Operation call)) {
      return flagIs(true, condition);
    } else if (call.operator() == Operator.NOT) {
      return flagIs(false, call.args().get(0));
    } else if (call.operator() == Operator.COALESCE) {
      // IS TRUE and IS FALSE are bound in this form.
      boolean elseFalse =
          call.args().size() == 2 && call.args().get(1).equals(Typing.constant(false));
      return elseFalse ? choiceIn(call.args().get(0)) : null;
    } else if (call.operator() == Operator.OR) {
      return anyOf(call.args());
    } else if (call.operator() == Operator.EQUAL) {
      for (int side = 0; side < 2; side++) {
        Expr.ColumnRef column = columnOf(call.args().get(side));
        if (column != null && isKnown(call.args().get(1 - side))) {
          return new Choice(column, List.of(call.args().get(1 - side)));
        }
      }
    }
    return null;
  }

  private @Nullable Choice choiceIn(Expr.InList in) {
    Expr.ColumnRef column = columnOf(in.operand());
    if (column == null || !in.others().stream().allMatch(this::isKnown)) {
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

  private @Nullable Choice flagIs(boolean value, Expr flag) {
    Expr.ColumnRef column = columnOf(flag);
    return column == null ? null : new Choice(column, List.of(Typing.constant(value)));
  }

  private @Nullable Choice anyOf(List<Expr> arms) {
    List<Expr> values = new ArrayList<>();
    Expr.ColumnRef column = null;
    for (Expr arm : arms) {
      Choice choice = choiceIn(arm);
      if (choice == null || (column != null && choice.column.column() != column.column())) {
        return null;
      }
      column = choice.column;
      values.addAll(choice.values);
    }
    return column == null ? null : new Choice(column, values);
  }

  private void noteBound(
      Map<Integer, AccessPath.Bound> bounds, Expr bounded, Expr value, boolean inclusive) {
    Expr.ColumnRef column = columnOf(bounded);
    if (column != null && isKnown(value)) {
      bounds.putIfAbsent(
          column.column(),
          new AccessPath.Bound(soughtIn(column, value), inclusive || isOtherTime(column, value)));
    }
  }

  /** A column is cast to be compared with a DOUBLE, or with a finer time. That keeps its order. */
  private Expr.@Nullable ColumnRef columnOf(Expr expr) {
    Expr bare =
        expr instanceof Expr.Operation cast
                && cast.operator() == Operator.CAST
                && keepsOrder(cast.args().get(0).type(), cast.type())
            ? cast.args().get(0)
            : expr;
    return bare instanceof Expr.ColumnRef column
            && column.source() == source
            && column.column() >= 0
        ? column
        : null;
  }

  private static boolean keepsOrder(Type from, Type to) {
    return isRounding(from, to) || (Values.isTime(to) && Widening.losesNothing(from, to));
  }

  /**
   * A time of another type is rounded down to the column's. So a search must include its bounds,
   * and may find rows that fail the condition, which is tested again.
   */
  private static Expr soughtIn(Expr.ColumnRef column, Expr value) {
    return isOtherTime(column, value) ? Typing.cast(value, column.type()) : value;
  }

  private static boolean isOtherTime(Expr.ColumnRef column, Expr value) {
    return Values.isTime(column.type()) && !value.type().equals(column.type());
  }

  private static boolean isRounding(Type from, Type to) {
    return from.equals(Type.INTEGER) && to.equals(Type.DOUBLE);
  }

  private boolean isKnown(Expr expr) {
    return (Block.sourcesOf(expr) & ~joined) == 0;
  }

  /** Fewer values are better, and then those that need no other table. */
  private static Choice better(Choice one, Choice other) {
    if (one.values.size() != other.values.size()) {
      return other.values.size() < one.values.size() ? other : one;
    }
    return other.values.stream().allMatch(value -> Block.sourcesOf(value) == 0) ? other : one;
  }

  /** A column must have one of some values. */
  private record Choice(Expr.ColumnRef column, List<Expr> values) {
    Choice {
      values = values.stream().map(value -> soughtIn(column, value)).toList();
    }

    /** Several large integers equal one DOUBLE. */
    boolean isOfOneValue() {
      return values.size() == 1 && !isRounding(column.type(), values.get(0).type());
    }
  }
}

package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.Typing;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.schema.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * A correlated subquery, taken apart at the equalities in its WHERE between its own rows and its
 * arguments. It can be run once for all values of its keys, and then joined on those.
 *
 * @param rest the subquery without those equalities
 * @param keys their sides within it
 * @param probes their other sides, over the subquery's arguments
 */
record KeyedSubquery(Block rest, List<Expr> keys, List<Expr> probes) {
  static KeyedSubquery of(QueryPlan query) {
    KeyedSubquery keyed = new KeyedSubquery(new Block(query), new ArrayList<>(), new ArrayList<>());
    keyed.rest.filters = new ArrayList<>();
    for (Expr condition : Conditions.simplify(query.filters())) {
      List<Expr> sides = Conditions.argsOf(condition, Operator.EQUAL);
      int outer = outerSideOf(sides);
      if (outer >= 0) {
        keyed.probes.add(sides.get(outer));
        keyed.keys.add(sides.get(1 - outer));
      } else {
        keyed.rest.filters.add(condition);
      }
    }
    return keyed;
  }

  /** Returns the probes as they stand around the subquery. */
  List<Expr> probesFor(Expr.Subquery subquery) {
    return Expr.rewrite(
        probes,
        part -> part instanceof Expr.Outer outer ? subquery.arguments().get(outer.index()) : null);
  }

  /**
   * Returns the query of an EXISTS with one row for each key, where it has one more comparison with
   * its arguments: some row passes that exactly if the least or the greatest does. So the join does
   * not try all rows of a key. Any other query is returned as it is.
   */
  static QueryPlan byExtremes(QueryPlan query) {
    KeyedSubquery keyed = of(query);
    List<Expr> open = keyed.rest.filters.stream().filter(KeyedSubquery::usesArguments).toList();
    if (!Block.isPlain(query) || open.size() != 1) {
      return query;
    }
    Expr test = open.get(0);
    List<Expr> sides = sidesOfInequality(test);
    int outer = outerSideOf(sides);
    if (outer < 0) {
      return query;
    }
    Expr value = sides.get(1 - outer);
    keyed.rest.filters.remove(test);
    keyed.rest.groupBy(
        keyed.keys,
        Stream.of(Expr.Aggregate.Function.MIN, Expr.Aggregate.Function.MAX)
            .map(each -> new Expr.Aggregate(each, value, false, value.type()))
            .toList());
    QueryPlan extremes = keyed.rest.toPlan();
    if (extremes.footprint().correlated()) {
      return query;
    }
    Block result = Block.over(extremes);
    int count = keyed.keys.size();
    for (int key = 0; key < count; key++) {
      result.filters.add(Conditions.equal(result.outputs.get(key), keyed.probes.get(key)));
    }
    List<Expr> either =
        result.outputs.subList(count, count + 2).stream()
            .map(extreme -> test.rewrite(part -> part.equals(value) ? extreme : null))
            .toList();
    result.filters.add(Typing.operation(Operator.OR, Type.BOOLEAN, either));
    result.select(List.of());
    return result.toPlan();
  }

  private static List<Expr> sidesOfInequality(Expr test) {
    List<Expr> negated = Conditions.argsOf(test, Operator.NOT);
    return negated.isEmpty()
        ? Stream.of(Operator.LESS, Operator.LESS_OR_EQUAL)
            .flatMap(each -> Conditions.argsOf(test, each).stream())
            .toList()
        : Conditions.argsOf(negated.get(0), Operator.EQUAL);
  }

  /**
   * Returns the side that is of the arguments alone, where the other is of the rows alone; or -1.
   */
  private static int outerSideOf(List<Expr> sides) {
    for (int side = 0; side < sides.size(); side++) {
      Expr outer = sides.get(side);
      Expr inner = sides.get(1 - side);
      if (usesArguments(outer)
          && outer.columns().isEmpty()
          && !outer.hasSubquery()
          && !usesArguments(inner)
          && !inner.columns().isEmpty()) {
        return side;
      }
    }
    return -1;
  }

  private static boolean usesArguments(Expr expr) {
    return expr.contains(Expr.Outer.class::isInstance);
  }
}

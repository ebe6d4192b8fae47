package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns the IN and EXISTS of a WHERE into joins of the block itself, with the subquery's distinct
 * rows. The order of joins then decides which side narrows the other.
 */
final class SemiJoins {
  private SemiJoins() {}

  /** A row of values is among the rows of a query that has no arguments. */
  record Membership(List<Expr> operands, QueryPlan query) {}

  static void rewrite(Block block) {
    for (Expr condition : List.copyOf(block.filters)) {
      Membership in = condition instanceof Expr.Subquery subquery ? membershipOf(subquery) : null;

      if (in != null && block.sources.size() < Block.MAX_SOURCES) {
        block.filters.remove(condition);
        List<Expr> columns = block.join(new Relation.Derived(distinctRowsOf(in.query)), null);
        for (int i = 0; i < columns.size(); i++) {
          block.filters.add(Conditions.equal(in.operands.get(i), columns.get(i)));
        }
      }
    }
  }

  /**
   * Returns what is TRUE exactly when an IN or an EXISTS is, or null. There is such a thing if the
   * subquery uses its arguments only in equalities of its WHERE.
   */
  static @Nullable Membership membershipOf(Expr.Subquery subquery) {
    if (subquery.kind() == Expr.Subquery.Kind.SCALAR
        || !(subquery.query() instanceof QueryPlan query)
        || subquery.children().stream().anyMatch(Expr::hasSubquery)) {
      return null;
    } else if (subquery.arguments().isEmpty()) {
      return new Membership(subquery.operands(), query);
    } else if (!Block.isPlain(query)) {
      return null;
    }
    Block inner = new Block(query);
    List<Expr> operands = new ArrayList<>(subquery.operands());
    List<Expr> columns = new ArrayList<>(query.outputs().subList(0, operands.size()));
    inner.filters = Conditions.simplify(inner.filters);
    for (Expr condition : List.copyOf(inner.filters)) {
      List<Expr> sides = Conditions.argsOf(condition, Operator.EQUAL);
      int outer = sides.isEmpty() || isOfArguments(sides.get(0)) ? 0 : 1;
      if (!sides.isEmpty() && isOfArguments(sides.get(outer))) {
        operands.add(
            sides
                .get(outer)
                .rewrite(
                    part ->
                        part instanceof Expr.Outer each
                            ? subquery.arguments().get(each.index())
                            : null));
        columns.add(sides.get(1 - outer));
        inner.filters.remove(condition);
      }
    }
    inner.select(columns);
    QueryPlan rest = inner.toPlan();
    return rest.footprint().correlated() || columns.isEmpty()
        ? null
        : new Membership(operands, rest);
  }

  static QueryPlan distinctRowsOf(QueryPlan query) {
    QueryPlan.Aggregation groups = query.aggregation();
    List<Expr> columns = query.outputs().subList(0, query.columns().size());
    if (groups != null
        && groups.sets().size() == 1
        && columns.containsAll(Block.slotsOf(groups).subList(0, groups.keys().size()))) {
      return query;
    }
    Block block = Block.isLimited(query) ? Block.over(query) : new Block(query);
    block.select(block.outputs.subList(0, block.width));
    block.distinct = true;
    return block.toPlan();
  }

  private static boolean isOfArguments(Expr expr) {
    return expr.contains(Expr.Outer.class::isInstance)
        && expr.columns().isEmpty()
        && !expr.hasSubquery();
  }
}

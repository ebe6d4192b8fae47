package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Turns the IN and EXISTS of a WHERE into joins of the block itself, with the subquery's distinct
 * rows. The order of joins then decides which side narrows the other.
 */
final class SemiJoins {
  private SemiJoins() {}

  /** A row of values is among the rows of a query that has no arguments. */
  record Membership(List<Expr> operands, QueryPlan query) {}

  static void rewrite(Block block, UnaryOperator<Expr> closer) {
    for (Expr condition : List.copyOf(block.filters)) {
      Membership in = condition instanceof Expr.Subquery subquery ? membershipOf(subquery) : null;

      if (in != null && block.sources.size() < Block.MAX_SOURCES) {
        block.filters.remove(condition);
        List<Expr> columns = block.join(new Relation.Derived(distinctRowsOf(in.query)), null);
        for (int i = 0; i < columns.size(); i++) {
          block.filters.add(Conditions.equal(closer.apply(in.operands.get(i)), columns.get(i)));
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
    KeyedSubquery keyed = KeyedSubquery.of(query);
    Block inner = keyed.rest();
    List<Expr> operands = new ArrayList<>(subquery.operands());
    List<Expr> columns = new ArrayList<>(query.outputs().subList(0, operands.size()));
    operands.addAll(keyed.probesFor(subquery));
    columns.addAll(keyed.keys());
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
}

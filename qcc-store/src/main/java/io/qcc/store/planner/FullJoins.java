package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.Typing;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.schema.Type;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes a full join with left joins, which are all that nested loops have. */
final class FullJoins {
  private FullJoins() {}

  /** Returns the left join of its sides, and after that the right rows that have no match. */
  static Relation asUnion(Relation.FullJoin join) {
    Relation left = shared(join.left());
    Relation right = shared(join.right());
    Block pairs = new Block(QueryPlan.allOf(left));
    pairs.outputs.addAll(pairs.join(right, join.on()));
    pairs.select(pairs.outputs);

    Block marked = new Block(QueryPlan.allOf(left));
    marked.outputs.add(Expr.Constant.TRUE);
    marked.select(marked.outputs);
    Block unmatched = new Block(QueryPlan.allOf(right));
    List<Expr> lefts =
        unmatched.join(marked.toRelation(), Expr.rewrite(join.on(), FullJoins::swapped));
    int width = left.columns().size();
    unmatched.filters.add(
        Typing.operation(Operator.IS_NULL, Type.BOOLEAN, List.of(lefts.get(width))));
    unmatched.outputs.addAll(0, lefts.subList(0, width));
    unmatched.select(unmatched.outputs);
    return SetOperations.unionAll(List.of(pairs.toPlan(), unmatched.toPlan()));
  }

  /** Each side is named twice, so a chain of full joins would otherwise take exponential time. */
  private static Relation shared(Relation side) {
    return side instanceof Relation.Table || side.footprint().correlated()
        ? side
        : new Relation.Named("", QueryPlan.allOf(side), false);
  }

  private static @Nullable Expr swapped(Expr part) {
    return part instanceof Expr.ColumnRef column
        ? new Expr.ColumnRef(1 - column.source(), column.column(), column.type())
        : null;
  }
}

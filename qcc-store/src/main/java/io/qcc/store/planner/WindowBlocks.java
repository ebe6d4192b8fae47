package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.Positions;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.tree.Tree;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Gives the windows of a block a block of their own. Nested loops compute what goes into that and
 * what comes of it, and the operator for windows does the rest.
 */
public final class WindowBlocks {
  private WindowBlocks() {}

  /** Whether a block only computes windows over the rows of a derived table. */
  public static boolean isBare(QueryPlan query) {
    return Block.hasWindow(query)
        && query.sources().size() == 1
        && query.sources().get(0).relation() instanceof Relation.Derived
        && query.filters().isEmpty()
        && query.aggregation() == null
        && query.expressions().noneMatch(each -> each.hasSubquery() || each.usesArguments());
  }

  /** Returns a block with the same result, whose one source {@link #isBare}. */
  static QueryPlan split(QueryPlan query) {
    Set<Expr> needed = new LinkedHashSet<>(List.of(Expr.Constant.TRUE));
    Set<Expr> functions = new LinkedHashSet<>();
    for (Expr part : query.outputs().stream().flatMap(Expr::parts).toList()) {
      if (part instanceof Expr.Window) {
        functions.add(part);
        part.children().stream().filter(WindowBlocks::varies).forEach(needed::add);
      } else if (part instanceof Expr.ColumnRef || part instanceof Expr.Slot) {
        needed.add(part);
      }
    }
    List<Expr> computed = new ArrayList<>(needed);
    Block below = new Block(Block.unordered(query));
    below.select(computed);
    below.distinct = false;

    Block windows = Block.over(below.toPlan());
    computed.addAll(functions);
    Positions positions = new Positions(computed);
    UnaryOperator<Expr> toColumn =
        each -> varies(each) ? windows.outputs.get(positions.indexOf(each)) : each;
    for (Expr function : functions) {
      windows.outputs.add(
          function.withChildren(function.children().stream().map(toColumn).toList()));
    }
    windows.select(windows.outputs);

    Block above = new Block(query);
    above.sources.clear();
    above.filters.clear();
    above.aggregation = null;
    List<Expr> columns = above.join(windows.toRelation(), null);
    above.outputs =
        Expr.rewrite(
            query.outputs(),
            part -> positions.indexOf(part) > 0 ? columns.get(positions.indexOf(part)) : null);
    return above.toPlan();
  }

  /** Returns the tree of a block that {@link #isBare}, for given rows of its source. */
  public static Tree plan(
      QueryPlan bare, List<@Nullable Object[]> rows, ParameterValues values, QueryBudget budget) {
    Block block = new Block(bare);
    Relation given = new Relation.Given(bare.sources().get(0).relation().columns());
    block.sources.set(0, new QueryPlan.Source(given, null));
    return TreePlanner.plan(block.toPlan(), new Tables.Given(rows), values, budget);
  }

  private static boolean varies(Expr expr) {
    return expr.contains(
        part ->
            part instanceof Expr.ColumnRef
                || part instanceof Expr.Slot
                || part instanceof Expr.Outer
                || part instanceof Expr.Subquery);
  }
}

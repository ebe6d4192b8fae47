package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.tree.Node;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Offers a block's grouping to the materialized views, while its conditions are as written. */
final class ViewMatcher {
  private ViewMatcher() {}

  /**
   * Returns the node that gives the groups, or null if no view does. The block is then left with
   * what follows the grouping, over the columns of that node.
   */
  static @Nullable Node replaceGrouping(Block block, TreePlanner planner) {
    QueryPlan.Aggregation groups = block.aggregation;
    if (groups == null
        || !(planner.tables instanceof Tables.InSnapshot stored)
        || !block.sources.stream().allMatch(each -> each.relation() instanceof Relation.Table)) {
      return null;
    }
    Block grouping = new Block(Block.unordered(block.toPlan()));
    grouping.aggregation =
        new QueryPlan.Aggregation(
            groups.keys(), groups.sets(), groups.aggregates(), Expr.Constant.TRUE);
    grouping.distinct = false;
    grouping.select(Block.slotsOf(groups));
    QueryPlan offered = grouping.toPlan();
    Node.ViewScan view =
        offered.groupInputs().anyMatch(Expr::hasSubquery)
            ? null
            : stored.views().groupsOf(offered, () -> planner.newSources(1));
    if (view != null) {
      block.sources.clear();
      block.aggregation = null;
      block.filters = List.of(groups.having());
      block.rewrite(
          part ->
              part instanceof Expr.Slot slot
                  ? new Expr.ColumnRef(view.source(), slot.index(), slot.type())
                  : null);
      block.filters = Conditions.simplify(block.filters);
    }
    return view;
  }
}

package io.qcc.store.session;

import io.qcc.store.core.Catalog;
import io.qcc.store.core.TableDescriptor;
import io.qcc.store.plan.LookupPlan;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.StatementPlan;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.planner.Additions;
import io.qcc.store.planner.LookupPlanner;
import io.qcc.store.planner.Planner;
import io.qcc.store.table.TableState;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Remembers how a prepared statement finds its tables and rows. Thread-safe: plans are immutable,
 * and one that is lost in a race is only made again.
 */
final class LookupPlans {
  private volatile @Nullable LookupPlan best;
  private volatile @Nullable WithoutIndexes withoutIndexes;
  private volatile @Nullable Footprint footprint;

  /** Returns the tables that a plan reads, in the version of the catalog that it was bound in. */
  List<TableDescriptor> tablesToRead(StatementPlan plan, Catalog catalog) {
    return footprintOf(plan, catalog).tables;
  }

  /** Does the same for whether an UPDATE can accumulate. */
  boolean onlyAdds(WritePlan.Update plan, Catalog catalog) {
    return footprintOf(plan, catalog).onlyAdds;
  }

  /** The tables are by their places in FROM, with null for a view. */
  LookupPlan best(QueryPlan query, List<@Nullable TableState> tables) {
    LookupPlan plan = best;
    if (plan == null || !serves(plan, query, tables)) {
      plan = LookupPlanner.plan(query, tables, 0);
      best = plan;
    }
    return plan;
  }

  /** Returns the best plan that uses no index of some tables, with a bit for each place in FROM. */
  LookupPlan best(QueryPlan query, List<@Nullable TableState> tables, int keyOnly) {
    WithoutIndexes known = withoutIndexes;
    if (known == null || known.keyOnly != keyOnly || !serves(known.plan, query, tables)) {
      known = new WithoutIndexes(LookupPlanner.plan(query, tables, keyOnly), keyOnly);
      withoutIndexes = known;
    }
    return known.plan;
  }

  /** A table gets its new orders just before the catalog gets its new version. */
  @SuppressWarnings("ReferenceEquality")
  private static boolean serves(
      LookupPlan plan, QueryPlan query, List<@Nullable TableState> tables) {
    if (plan.query() != query) {
      return false;
    }
    for (LookupPlan.Step step : plan.steps()) {
      TableState table = tables.get(step.source());
      int[] order = step.path().order();
      if (table != null && order.length > 0 && !table.hasOrder(order)) {
        return false;
      }
    }
    return true;
  }

  @SuppressWarnings("ReferenceEquality")
  private Footprint footprintOf(StatementPlan plan, Catalog catalog) {
    Footprint known = footprint;
    if (known == null || known.plan != plan) {
      boolean onlyAdds =
          plan instanceof WritePlan.Update update
              && Additions.areAllOf(update, catalog.table(update.target()));
      known = new Footprint(plan, List.copyOf(Planner.tablesToRead(plan, catalog)), onlyAdds);
      footprint = known;
    }
    return known;
  }

  private record Footprint(StatementPlan plan, List<TableDescriptor> tables, boolean onlyAdds) {}

  private record WithoutIndexes(LookupPlan plan, int keyOnly) {}
}

package io.qcc.store.session;

import io.qcc.store.core.Catalog;
import io.qcc.store.core.TableDescriptor;
import io.qcc.store.plan.LookupPlan;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.StatementPlan;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.planner.Additions;
import io.qcc.store.planner.LookupPlanner;
import io.qcc.store.planner.NestedPlans;
import io.qcc.store.planner.Planner;
import io.qcc.store.table.TableState;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Remembers how a prepared statement finds its tables and rows. Thread-safe: plans are immutable,
 * and one that is lost in a race is only made again.
 */
final class LookupPlans {
  private volatile @Nullable LookupPlan best;
  private volatile @Nullable WithoutIndexes withoutIndexes;
  private volatile @Nullable Footprint footprint;
  private volatile @Nullable NestedPlans nested;
  private volatile @Nullable NestedPlans nestedInPart;

  /** Returns the tables that a plan reads, in the version of the catalog that it was bound in. */
  List<TableDescriptor> tablesToRead(StatementPlan plan, Catalog catalog) {
    return footprintOf(plan, catalog).tables;
  }

  /** Does the same for whether an UPDATE can accumulate. */
  boolean onlyAdds(WritePlan.Update plan, Catalog catalog) {
    return footprintOf(plan, catalog).onlyAdds;
  }

  /** Does the same for the subqueries of RETURNING and ON CONFLICT. Returns null for none. */
  @Nullable Clauses clausesOf(WritePlan.RowChange change, Catalog catalog) {
    return footprintOf(change, catalog).clauses;
  }

  /** The tables are by their places in FROM. */
  LookupPlan best(QueryPlan query, List<@Nullable TableState> tables) {
    LookupPlan plan = best;
    if (plan == null || !serves(plan, query, tables)) {
      plan = LookupPlanner.plan(query, tables, 0);
      best = plan;
    }
    return plan;
  }

  /** Returns the best plan that uses no index of some tables, with a bit for each place in FROM. */
  LookupPlan best(QueryPlan query, List<@Nullable TableState> tables, long keyOnly) {
    WithoutIndexes known = withoutIndexes;
    if (known == null || known.keyOnly != keyOnly || !serves(known.plan, query, tables)) {
      known = new WithoutIndexes(LookupPlanner.plan(query, tables, keyOnly), keyOnly);
      withoutIndexes = known;
    }
    return known.plan;
  }

  /** Returns the plans of a statement that is not flat. */
  @SuppressWarnings("ReferenceEquality")
  NestedPlans nested(QueryPlan statement, Set<String> heldInPart) {
    NestedPlans known = heldInPart.isEmpty() ? nested : nestedInPart;
    if (known == null || known.statement != statement || !known.heldInPart.equals(heldInPart)) {
      known = new NestedPlans(statement, heldInPart);
      if (heldInPart.isEmpty()) {
        nested = known;
      } else {
        nestedInPart = known;
      }
    }
    return known;
  }

  @SuppressWarnings("ReferenceEquality")
  private static boolean serves(
      LookupPlan plan, QueryPlan query, List<@Nullable TableState> tables) {
    return plan.query() == query && plan.hasOrdersIn(tables);
  }

  @SuppressWarnings("ReferenceEquality")
  private Footprint footprintOf(StatementPlan plan, Catalog catalog) {
    Footprint known = footprint;
    if (known == null || known.plan != plan) {
      boolean onlyAdds =
          plan instanceof WritePlan.Update update
              && Additions.areAllOf(update, catalog.table(update.target()));
      QueryPlan asking =
          plan instanceof WritePlan.RowChange change ? change.clauseSubqueries() : null;
      Clauses clauses = asking == null ? null : new Clauses(asking, new LookupPlans());
      known =
          new Footprint(plan, List.copyOf(Planner.tablesToRead(plan, catalog)), onlyAdds, clauses);
      footprint = known;
    }
    return known;
  }

  /** The expressions of a change's RETURNING and ON CONFLICT as one block, with its own plans. */
  record Clauses(QueryPlan block, LookupPlans plans) {}

  private record Footprint(
      StatementPlan plan,
      List<TableDescriptor> tables,
      boolean onlyAdds,
      @Nullable Clauses clauses) {}

  private record WithoutIndexes(LookupPlan plan, long keyOnly) {}
}

package io.qcc.store.query;

import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.IndexDefinition;
import io.qcc.store.table.TableVersion;
import java.util.List;
import java.util.Map;

/** What a query runs on, and within. */
public record Context(
    PinnedSnapshot snapshot, QueryBudget budget, Definitions definitions, Views views) {

  /** The indexes and views that the snapshot's catalog has. */
  public interface Definitions {
    List<IndexDefinition> indexesOn(String table);

    /** Returns, by their names, the views on a table that could serve a query on the snapshot. */
    Map<String, PhysicalPlan> viewsOn(String table);

    /** Whether the store still has this very view, on these very tables. */
    boolean isCurrent(String name, List<TableVersion> tables);
  }

  /** Returns this on an earlier snapshot of some of the same tables. */
  Context on(PinnedSnapshot earlier) {
    return new Context(earlier, budget, definitions, views);
  }
}

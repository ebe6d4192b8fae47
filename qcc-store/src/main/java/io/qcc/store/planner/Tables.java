package io.qcc.store.planner;

import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.plan.IndexDefinition;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.tree.Node;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/** Where a query finds the rows of its stored tables. */
public sealed interface Tables {
  /** They are frozen, and so can be scanned by several threads. */
  record InSnapshot(
      PinnedSnapshot snapshot, Function<String, List<IndexDefinition>> indexes, Shortcuts views)
      implements Tables {}

  /** It has none, and reads only these rows, which nested loops have computed. */
  record Given(List<@Nullable Object[]> rows) implements Tables {}

  /** Finds a block's groups ready made, in a materialized view. */
  interface Shortcuts {
    Shortcuts NONE = (block, sources) -> null;

    /**
     * Returns null unless a view is the cheaper way.
     *
     * @param block it groups stored tables, has no subquery, and selects all slots of its groups
     * @param sources gives a new number for a source
     */
    Node.@Nullable ViewScan groupsOf(QueryPlan block, IntSupplier sources);
  }
}

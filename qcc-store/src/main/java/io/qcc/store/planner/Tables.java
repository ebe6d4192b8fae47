package io.qcc.store.planner;

import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.plan.IndexDefinition;
import io.qcc.store.tree.Node;
import java.util.List;
import java.util.function.Function;

/** Where a query finds the rows of its stored tables. */
public sealed interface Tables {
  /** They are frozen, and so can be scanned by several threads. */
  record InSnapshot(PinnedSnapshot snapshot, Function<String, List<IndexDefinition>> indexes)
      implements Tables {}

  /**
   * They are read by nested loops, which keep to the rows that a transaction may touch and see its
   * changes. The plan then follows from the statement alone, and not from the rows.
   *
   * @param outermost runs the statement's own block, whose first table a change is going to write
   * @param nested runs any other
   */
  record ByLookups(Node.Lookup.Finder outermost, Node.Lookup.Finder nested) implements Tables {}
}

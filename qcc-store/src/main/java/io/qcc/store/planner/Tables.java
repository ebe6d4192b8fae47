package io.qcc.store.planner;

import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.plan.IndexDefinition;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Where a query finds the rows of its stored tables. */
public sealed interface Tables {
  /** They are frozen, and so can be scanned by several threads. */
  record InSnapshot(PinnedSnapshot snapshot, Function<String, List<IndexDefinition>> indexes)
      implements Tables {}

  /** It has none, and reads only these rows, which nested loops have computed. */
  record Given(List<@Nullable Object[]> rows) implements Tables {}
}

package io.qcc.store.planner;

import io.qcc.store.plan.LookupPlan;
import io.qcc.store.plan.QueryPlan;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The nested loops of each block of one statement. A block is planned when it is first asked for,
 * from the statement and the tables' orders alone, so the plans serve all values and all rows.
 * Thread-safe: plans are immutable, and one that is lost in a race is only made again.
 */
public final class NestedPlans {
  public final QueryPlan statement;

  /** The tables that a body has declared only in part, where an index may lead to other rows. */
  public final Set<String> heldInPart;

  final Mentions mentions;
  final Map<Identity, LookupPlan> plans = new ConcurrentHashMap<>();
  final Map<Identity, Boolean> selective = new ConcurrentHashMap<>();

  // The forms of each subquery are made once, or nested ones would be planned exponentially often.
  final Map<Identity, QueryPlan> probes = new ConcurrentHashMap<>();
  final Map<Identity, QueryPlan> withoutOutputs = new ConcurrentHashMap<>();

  /** Comparing blocks by their contents would walk all that is nested in them. */
  record Identity(QueryPlan block) {
    @Override
    @SuppressWarnings("ReferenceEquality")
    public boolean equals(@Nullable Object other) {
      return other instanceof Identity that && that.block == block;
    }

    @Override
    public int hashCode() {
      return System.identityHashCode(block);
    }
  }

  public NestedPlans(QueryPlan statement, Set<String> heldInPart) {
    this.statement = statement;
    this.heldInPart = heldInPart;
    this.mentions = new Mentions(statement, true);
  }
}

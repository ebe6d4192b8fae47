package io.qcc.store.lookup;

import io.qcc.store.plan.LookupPlan;
import io.qcc.store.planner.WindowBlocks;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What one execution of a statement keeps between the runs of one of its blocks. */
final class BlockState {
  final LookupPlan plan;
  final boolean hasWindows;

  /** By the places in FROM. */
  final Map<Integer, Map<List<Object>, List<@Nullable Object[]>>> hashTables = new HashMap<>(0);

  /** All its rows, once they are known. A correlated block has none to keep. */
  @Nullable List<@Nullable Object[]> rows;

  boolean hasRun;

  BlockState(LookupPlan plan) {
    this.plan = plan;
    this.hasWindows = !plan.query().footprint().flat() && WindowBlocks.isBare(plan.query());
  }

  /** Whether a step finds the same rows in every run. */
  boolean sharesRowsOf(LookupPlan.Step step) {
    return plan.query().footprint().correlated()
        && !plan.relationOf(step).footprint().correlated()
        && !step.path().usesArguments();
  }

  /** Whether a step may be asked only this once, so that a hash table would be wasted on it. */
  boolean readsOnce(LookupPlan.Step step) {
    return step.source() == plan.steps().get(0).source() && !(hasRun && sharesRowsOf(step));
  }
}

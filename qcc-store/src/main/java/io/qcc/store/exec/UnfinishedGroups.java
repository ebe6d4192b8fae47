package io.qcc.store.exec;

import io.qcc.store.aggregate.GroupTable;
import io.qcc.store.aggregate.Measure;
import io.qcc.store.aggregate.SharedGroups;
import io.qcc.store.expr.Expr;
import io.qcc.store.kernel.Batch;
import io.qcc.store.kernel.Kernels;
import io.qcc.store.tree.Intrinsics;
import io.qcc.store.tree.Node;
import io.qcc.store.vector.KeyHash;
import java.util.List;

/** Groups rows for a materialized view, which keeps the accumulators and not their results. */
final class UnfinishedGroups {
  private UnfinishedGroups() {}

  static List<GroupTable> of(
      Node input, List<Expr> keys, List<Measure> measures, Execution execution) {
    SharedGroups groups =
        new SharedGroups(Collector.typesOf(keys), measures, new KeyHash(0), execution.budget);
    Demand demand = Demand.NOTHING.plus(keys);
    for (Measure measure : measures) {
      demand = demand.plus(measure.inputs());
    }
    Sink.drain(
        execution.open(input, demand),
        execution.budget,
        batch -> sinkFor(batch, groups.newLocal(), keys, measures));
    return groups.merge();
  }

  private static Sink sinkFor(
      Batch batch, SharedGroups.Local local, List<Expr> keys, List<Measure> measures) {
    Kernels keyValues = new Kernels(batch, keys.stream().map(Intrinsics::normal).toList());
    List<Kernels> inputs =
        measures.stream().map(measure -> new Kernels(batch, measure.inputs())).toList();
    return position -> {
      GroupTable table = local.tableFor(keyValues.evaluate(), batch.size());
      for (int i = 0; i < inputs.size(); i++) {
        table.add(i, inputs.get(i).evaluate(), batch.size(), position);
      }
    };
  }
}

package io.qcc.bench.peer;

import io.qcc.sim.workload.Accesses;
import io.qcc.sim.workload.CounterTable;
import java.util.function.Consumer;

/** Counters in an array, under no control at all: the limit for one thread. */
public class PlainCounters implements CounterTable {
  final long[] counters;

  public PlainCounters(int rowCount) {
    counters = new long[rowCount];
  }

  @Override
  public Consumer<Accesses> newCommitter() {
    return accesses -> accesses.applyTo(counters);
  }

  @Override
  public final long[] values() {
    return counters;
  }
}

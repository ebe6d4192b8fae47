package io.qcc.sim.workload;

import java.util.function.Consumer;

/** Rows of counters under some concurrency control: QCC's, or a peer's. */
public interface CounterTable extends AutoCloseable {
  /** Returns a function, for one thread, that runs and commits a transaction. */
  Consumer<Accesses> newCommitter();

  /** Returns every counter. Call it once the transactions have stopped. */
  long[] values();

  /** As {@link Workload#resetStatistics}. */
  default void resetStatistics() {}

  /** Adds what the table itself knows to be wrong. */
  default void validate(Faults faults) {}

  @Override
  default void close() {}
}

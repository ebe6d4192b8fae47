package io.qcc.sim.workload;

import java.util.Map;
import java.util.random.RandomGenerator;

/** A kind of transaction, the data that it runs on, and the check of what it leaves there. */
public interface Workload extends AutoCloseable {
  /** Returns a task that commits one transaction each time it is run, on one thread. */
  Runnable newClient(RandomGenerator random);

  /** Forgets what it counted for the report, between the warm-up and the measured run. */
  void resetStatistics();

  /**
   * Returns what else it has counted since then, by name. Call it once all clients have stopped.
   */
  default Map<String, Long> counts() {
    return Map.of();
  }

  /** Checks the data, once all clients have stopped. */
  void validate(Faults faults);

  @Override
  void close();
}

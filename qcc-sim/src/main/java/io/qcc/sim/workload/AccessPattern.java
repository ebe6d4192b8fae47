package io.qcc.sim.workload;

import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/** How transactions choose their rows. */
public interface AccessPattern {
  int rowCount();

  int maxAccesses();

  /** Returns a function, for one thread, that fills in the next transaction. */
  Consumer<Accesses> newGenerator(RandomGenerator random);
}

package io.qcc.store.metrics;

import jdk.jfr.DataAmount;
import jdk.jfr.Description;
import jdk.jfr.Label;
import jdk.jfr.Name;

/** The event of a checkpoint, however short. */
@Name("io.qcc.Checkpoint")
@Label("Checkpoint")
@Description("The store wrote its changed pages, so that the log before them could go")
final class CheckpointEvent extends StoreEvent {
  @Label("Log Size")
  @Description("What had been logged since the checkpoint before")
  @DataAmount
  final long logBytes;

  private CheckpointEvent(long logBytes) {
    this.logBytes = logBytes;
  }

  static Trace open(long logBytes) {
    return new CheckpointEvent(logBytes).beginIfEnabled();
  }
}

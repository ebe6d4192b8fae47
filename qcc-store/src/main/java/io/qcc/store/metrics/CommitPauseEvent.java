package io.qcc.store.metrics;

import jdk.jfr.Description;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.Threshold;

/** The event of a long pause of the commits. Its stack trace shows who asked for the pause. */
@Name("io.qcc.CommitPause")
@Label("Commit Pause")
@Description("The commits were paused, for a snapshot, a checkpoint or eviction")
@Threshold("1 ms")
final class CommitPauseEvent extends StoreEvent {
  private CommitPauseEvent() {}

  static Trace open() {
    return new CommitPauseEvent().beginIfEnabled();
  }
}

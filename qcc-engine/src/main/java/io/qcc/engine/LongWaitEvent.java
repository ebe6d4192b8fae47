package io.qcc.engine;

import io.qcc.api.Dump;
import io.qcc.api.keys.Legend;
import jdk.jfr.Category;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.Threshold;
import org.jspecify.annotations.Nullable;

/** The Flight Recorder's event for a transaction that was parked for long. */
@Name("io.qcc.LongWait")
@Label("Long Wait")
@Category("QCC")
@Description("A transaction waited long for its keys")
@Threshold("20 ms")
final class LongWaitEvent extends Event {
  @Label("Key")
  @Description("The key on which it first parked; in a store, its table")
  @Nullable String key;

  @Label("Blocker")
  @Description("The thread of the transaction that it first parked behind")
  @Nullable String blocker;

  @Label("Granted")
  @Description("False if it timed out or was interrupted")
  boolean granted;

  /** Returns an event that has begun, or null if no recording has these events enabled. */
  static @Nullable LongWaitEvent begin(Claim waiting) {
    LongWaitEvent event = new LongWaitEvent();
    if (!event.isEnabled()) {
      return null;
    }
    Dump.Blocker ahead = Dumper.blockerOf(waiting, Legend::familyOf);
    if (ahead != null) {
      event.key = ahead.key();
      event.blocker = ahead.thread();
    }
    event.begin();
    return event;
  }

  void finish(boolean turnCame) {
    granted = turnCame;
    commit();
  }
}

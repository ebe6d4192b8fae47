package io.qcc.store.metrics;

import io.qcc.store.failure.SqlFailure;
import jdk.jfr.Category;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.Label;
import org.jspecify.annotations.Nullable;

/** What the store's events have in common. Only {@link Traces} may make one. */
@Category({"QCC", "Store"})
abstract class StoreEvent extends Event implements Trace {
  @Label("Failure")
  @Description("The SQLSTATE or the class of what it threw, if anything")
  @Nullable String failure;

  /** Returns this, begun, if a recording has such events enabled. */
  final Trace beginIfEnabled() {
    if (!isEnabled()) {
      return Traces.NONE;
    }
    begin();
    return this;
  }

  @Override
  public final void fail(Throwable thrown) {
    try {
      failure = thrown instanceof SqlFailure sql ? sql.sqlState() : thrown.getClass().getName();
    } catch (LinkageError | VirtualMachineError noRoom) {
      failure = null;
    }
  }

  @Override
  public final void close() {
    try {
      commit();
    } catch (LinkageError | VirtualMachineError noRoom) {
      // The work is done, and its caller must get its outcome.
      return;
    }
  }
}

package io.qcc.store;

import io.qcc.store.sqlstate.Obstacle;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The log that a store has open, of either kind. There is at most one. Thread-safe. */
final class OpenLog {
  // These are written under this object's lock. Either may have been closed since.
  private volatile @Nullable OrderedLog ordered;
  private volatile @Nullable ProcedureLog procedures;

  synchronized OrderedLog openOrdered(Supplier<OrderedLog> opener) {
    requireNone();
    OrderedLog opened = opener.get();
    ordered = opened;
    return opened;
  }

  synchronized ProcedureLog openProcedures(Supplier<ProcedureLog> opener) {
    requireNone();
    ProcedureLog opened = opener.get();
    procedures = opened;
    return opened;
  }

  /** Throws on a thread that closing would wait for. */
  void refuseCallback() {
    Optional.ofNullable(ordered).ifPresent(OrderedLog::refuseCallback);
    Optional.ofNullable(procedures).ifPresent(log -> log.applier.refuseCallback());
  }

  void close() {
    Optional.ofNullable(ordered).ifPresent(OrderedLog::close);
    Optional.ofNullable(procedures).ifPresent(ProcedureLog::close);
  }

  private void requireNone() {
    if ((ordered != null && !ordered.isClosed())
        || (procedures != null && !procedures.applier.isClosed())) {
      throw Obstacle.IN_USE.of("The store has an ordered log open already");
    }
  }
}

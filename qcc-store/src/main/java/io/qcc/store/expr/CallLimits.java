package io.qcc.store.expr;

import io.qcc.store.sqlstate.Refusal;

/**
 * What the SQL of one transaction in a log of calls may spend. Confined to one thread.
 *
 * <p>A statement that filled the heap, or never ended, would stop every replica, and again at each
 * start. So it is refused, and it must be refused everywhere or nowhere. Only what follows from the
 * rows may therefore be counted here: no time, and nothing that depends on row ids or on a cache.
 * The limits decide outcomes, so a release that changed them could not replay an older log.
 */
public final class CallLimits {
  static final long MAX_BYTES = 64 << 20;

  private static final long MAX_VISITS = 10_000_000;
  private static final long MAX_CHANGED_ROWS = 100_000;

  private long visits;
  private long changedRows;

  CallLimits() {}

  static RuntimeException outOfMemory() {
    return refusal("hold " + (MAX_BYTES >> 20) + " MiB of rows");
  }

  void visit(long rows) {
    visits += rows;
    if (visits > MAX_VISITS) {
      throw refusal("visit " + MAX_VISITS + " rows");
    }
  }

  void change(long rows) {
    if (changedRows + rows > MAX_CHANGED_ROWS) {
      throw refusal("change " + MAX_CHANGED_ROWS + " rows");
    }
    changedRows += rows;
  }

  private static RuntimeException refusal(String limit) {
    return Refusal.LIMIT_EXCEEDED.of(
        "The SQL of a call may " + limit + " at most: split it, as by ranges of a key");
  }
}

package io.qcc.store.expr;

/**
 * Counts the work of computing values, so that a query can be stopped within a page, a row or a
 * single call. A unit is about the time of reading one character. Confined to one thread.
 */
public final class Meter {
  private final long interval;
  private final Runnable check;
  private long spent;

  /** Runs the check each time that an interval's worth of work has been done. */
  Meter(long interval, Runnable check) {
    this.interval = interval;
    this.check = check;
  }

  public void spend(long work) {
    spent += work;
    if (spent >= interval) {
      spent = 0;
      check.run();
    }
  }
}

package io.qcc.sim.workload;

import java.util.concurrent.atomic.LongAdder;

/** Counts what became of results that were computed ahead of their turn. */
public final class Speculation {
  private final LongAdder kept = new LongAdder();
  private final LongAdder redone = new LongAdder();

  void record(boolean wasKept) {
    (wasKept ? kept : redone).increment();
  }

  void reset() {
    kept.reset();
    redone.reset();
  }

  public long kept() {
    return kept.sum();
  }

  public long redone() {
    return redone.sum();
  }
}

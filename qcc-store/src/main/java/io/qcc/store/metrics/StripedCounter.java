package io.qcc.store.metrics;

import java.util.concurrent.atomic.AtomicLongArray;

/**
 * A count to which each thread adds in a cache line of its own. Thread-safe.
 *
 * <p>A {@code LongAdder} would allocate, and load classes, at its first contention. That may fail
 * for lack of heap or stack just after a commit, and leave those classes unusable. So the stripes
 * are made at once, and a thread's id chooses one. The threads of a pool have consecutive ids, and
 * two that do share a stripe only cost each other a cache miss.
 */
public final class StripedCounter {
  /** Two cache lines, since processors fetch them in pairs. */
  private static final int STRIDE = 16;

  private static final int STRIPES =
      Math.min(1024, Integer.highestOneBit(Runtime.getRuntime().availableProcessors()) * 16);

  /** The first and the last stride stay unused, which keeps other objects' fields away. */
  private final AtomicLongArray counts = new AtomicLongArray((STRIPES + 2) * STRIDE);

  public StripedCounter() {
    add(0); // The first call links a VarHandle, which allocates.
  }

  public void increment() {
    add(1);
  }

  /** Returns the count. It has every increment that ended before the call, and never falls. */
  public long sum() {
    long sum = 0;
    for (int stripe = 1; stripe <= STRIPES; stripe++) {
      sum += counts.get(stripe * STRIDE);
    }
    return sum;
  }

  private void add(long amount) {
    int stripe = 1 + ((int) Thread.currentThread().getId() & (STRIPES - 1));
    counts.getAndAdd(stripe * STRIDE, amount);
  }
}

package io.qcc.store.sync;

import java.util.Arrays;
import java.util.function.BooleanSupplier;

/**
 * Short locks, by which commits that the scheduler lets overlap take turns at one row or one value.
 * Thread-safe.
 *
 * <p>There are 64, so a set of them is a {@code long}, and each row or value is hashed to one. They
 * are taken in the order of their bits and all in one call, so no two threads wait for each other.
 *
 * <p>They are monitors, which the JVM releases even for a thread that has run out of stack. A
 * holder never parks, so a virtual thread that one pins to its carrier does not keep it for long.
 */
public final class CommitLatches {
  /** The set of all latches. */
  public static final long ALL = -1;

  /** An array of this many bytes fills two cache lines, so no two monitors share one. */
  private static final int PADDING_BYTES = 112;

  /** 2^64 over the golden ratio, which spreads numbers that count up evenly. */
  private static final long SPREAD = 0x9e3779b97f4a7c15L;

  private final Object[] monitors = new Object[Long.SIZE];

  public CommitLatches() {
    Arrays.setAll(monitors, number -> new byte[PADDING_BYTES]);
  }

  /** Returns the set of the one latch that stands for a row id, or for a hash, in a table. */
  public static long of(int tableId, long code) {
    return 1L << (((code + tableId * SPREAD) * SPREAD) >>> 58);
  }

  /** Runs work while it holds a set of latches. The work must take no other one. */
  public void holding(long latches, Runnable work) {
    if (latches == 0) {
      work.run();
      return;
    }
    synchronized (monitors[Long.numberOfTrailingZeros(latches)]) {
      holding(latches & (latches - 1), work);
    }
  }

  /** Does the same for a test, and returns its answer. */
  public boolean testHolding(long latches, BooleanSupplier test) {
    if (latches == 0) {
      return test.getAsBoolean();
    }
    synchronized (monitors[Long.numberOfTrailingZeros(latches)]) {
      return testHolding(latches & (latches - 1), test);
    }
  }
}

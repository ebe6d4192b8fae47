package io.qcc.engine.jvm;

import java.util.concurrent.locks.LockSupport;

/**
 * Helps a step to outlast a full heap. A step that other threads wait for cannot just fail, so it
 * pauses and tries again until it gets memory.
 */
public final class FullHeap {
  private static final long PAUSE_NANOS = 10_000_000;

  private FullHeap() {}

  /** Loads this class in advance, since that would fail once the heap is full. */
  public static void prepare() {
    LockSupport.parkNanos(0);
  }

  /** Gives the application time to free some of the heap. */
  public static void pause() {
    LockSupport.parkNanos(PAUSE_NANOS);
  }
}

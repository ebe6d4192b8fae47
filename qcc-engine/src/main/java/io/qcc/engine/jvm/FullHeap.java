package io.qcc.engine.jvm;

import java.util.concurrent.locks.LockSupport;

/** For a step that others wait for, and that must therefore be tried again until it has memory. */
public final class FullHeap {
  private static final long PAUSE_NANOS = 10_000_000;

  private FullHeap() {}

  /** Loads this class, which a full heap would not allow. */
  public static void prepare() {
    LockSupport.parkNanos(0);
  }

  /** Gives the application time to free some of the heap. */
  public static void pause() {
    LockSupport.parkNanos(PAUSE_NANOS);
  }
}

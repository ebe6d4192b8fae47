package io.qcc.engine;

import java.util.concurrent.ThreadFactory;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * A thread that repeats a sweep while there is anything to sweep, and ends soon after. It is not a
 * scheduled executor of the JDK, since that allocates between runs, and a full heap would end its
 * thread.
 *
 * <p>The thread decides to end under the lock. So a request either is seen by the running thread,
 * or starts a new one.
 */
final class Sweeper {
  private static final long PAUSE_NANOS = 10_000_000;
  private static final int IDLE_SWEEPS = 100;

  private final ThreadFactory threads;

  /** Makes one sweep, and returns whether another is needed. */
  private final BooleanSupplier sweep;

  // Guarded by this.
  private boolean running;
  private boolean closed;
  private int sweepsLeft;

  Sweeper(ThreadFactory threads, BooleanSupplier sweep) {
    this.threads = threads;
    this.sweep = sweep;
  }

  synchronized void request() {
    sweepsLeft = IDLE_SWEEPS;
    if (!running) {
      threads.newThread(this::run).start();
      running = true;
    }
  }

  synchronized void close() {
    closed = true;
  }

  private void run() {
    boolean needed;
    do {
      try {
        // Clear any interrupt, or parking would return at once.
        Thread.interrupted();
        LockSupport.parkNanos(this, PAUSE_NANOS);
        needed = sweep.getAsBoolean();
      } catch (OutOfMemoryError | LinkageError mayPass) {
        needed = true;
      }
    } while (goesOn(needed));
  }

  private synchronized boolean goesOn(boolean needed) {
    sweepsLeft = needed ? IDLE_SWEEPS : sweepsLeft - 1;
    running = !closed && sweepsLeft > 0;
    return running;
  }
}

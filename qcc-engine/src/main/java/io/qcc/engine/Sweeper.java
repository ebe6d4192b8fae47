package io.qcc.engine;

import java.util.concurrent.ThreadFactory;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * A thread that repeats a sweep while there is anything to sweep, and ends soon after. It needs no
 * memory between sweeps, where a full heap would end the thread of a JDK executor.
 *
 * <p>The thread decides to end under the lock. So it sees a request, or that starts another thread.
 */
final class Sweeper {
  private static final long PAUSE_NANOS = 10_000_000;
  private static final int IDLE_SWEEPS = 100;

  private final ThreadFactory threads;

  /** Returns whether another is needed. */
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
        Thread.interrupted(); // or no park would hold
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

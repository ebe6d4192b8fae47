package io.qcc.store.sync;

import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of one piece of work, for any number of threads to wait for. Opening it
 * <i>happens-before</i> the end of each wait.
 *
 * <p>A future would not do. To join one on a ForkJoinPool's thread runs that pool's other tasks,
 * which would then be inside the store and own its locks. Nor would a {@code CountDownLatch}, whose
 * waiters wake each other, so that one whose stack overflows strands the rest.
 *
 * <p>A waiter joins the list under the lock, unless the latch is open; the opener takes the list
 * under the lock. So each waiter sees the outcome or is woken. Neither side needs the heap.
 */
public final class Latch {
  public static final Latch SUCCEEDED = new Latch();

  /** How often a waiter checks the latch, if there was no memory to put it on the list. */
  private static final long POLL_NANOS = 1_000_000;

  static {
    SUCCEEDED.open(true);
  }

  /** It is written under the lock and after {@code succeeded}, so whoever sees it sees that too. */
  private volatile boolean open;

  private boolean succeeded;

  /** Guarded by this. */
  private @Nullable Waiter newest;

  /** Sets the outcome, and wakes all waiters. A latch may be opened only once. */
  public void open(boolean success) {
    Waiter waiter;
    synchronized (this) {
      assert !open : "A latch is opened only once";
      succeeded = success;
      open = true;
      waiter = newest;
      newest = null;
    }
    for (; waiter != null; waiter = waiter.older) {
      LockSupport.unpark(waiter.thread);
    }
  }

  /** Whether {@link #await} would return at once. */
  public boolean isOpen() {
    return open;
  }

  /**
   * Waits until it is open, and returns whether the work succeeded. An interrupt does not end the
   * wait, and is still set afterwards.
   */
  public boolean await() {
    return await(null);
  }

  /** Does the same, and runs any action on each interrupt, which may hasten the work's end. */
  public boolean await(@Nullable Runnable onInterrupt) {
    if (!open) {
      park(onInterrupt);
    }
    return succeeded;
  }

  private void park(@Nullable Runnable onInterrupt) {
    boolean listed = tryJoin();
    boolean interrupted = false;
    while (!open) {
      if (listed) {
        LockSupport.park(this);
      } else {
        LockSupport.parkNanos(this, POLL_NANOS);
      }
      if (Thread.interrupted()) {
        interrupted = true;
        if (onInterrupt != null) {
          onInterrupt.run();
        }
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized boolean tryJoin() {
    try {
      newest = open ? null : new Waiter(Thread.currentThread(), newest);
      return true;
    } catch (OutOfMemoryError e) {
      return false;
    }
  }

  private record Waiter(Thread thread, @Nullable Waiter older) {}
}

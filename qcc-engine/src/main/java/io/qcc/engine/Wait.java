package io.qcc.engine;

import io.qcc.api.keys.DeclaredKeys;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import jdk.jfr.FlightRecorder;
import org.jspecify.annotations.Nullable;

/** How one blocking call waits: it spins briefly, and then parks. Confined to its thread. */
final class Wait {
  static final long FOREVER = Long.MAX_VALUE;

  private static final int SPINS_PER_CLOCK_READ = 16;
  private static final long DEADLOCK_CHECK_NANOS = 50_000_000;

  private final Engine engine;
  private final ThreadContext context;
  private final long timeoutNanos;
  private final boolean interruptible;
  private final long startNanos = System.nanoTime();

  /** Whether the thread has other transactions open, which it might end up waiting for. */
  private boolean holdsOthers;

  Wait(Engine engine, ThreadContext context, long timeoutNanos, boolean interruptible) {
    this.engine = engine;
    this.context = context;
    this.timeoutNanos = timeoutNanos;
    this.interruptible = interruptible;
  }

  /** Converts a time-out of any size; the largest become {@link #FOREVER}. */
  static long nanos(Duration timeout) {
    return Math.max(0, TimeUnit.NANOSECONDS.convert(timeout));
  }

  /**
   * Waits until the claim has started.
   *
   * @param ownOpen how many of the thread's open transactions this claim accounts for: 1 if it is
   *     step-by-step, and otherwise 0
   * @return false if the time ran out, or an interrupt ended the wait; the thread's interrupt flag
   *     is then still set
   */
  boolean forTurn(
      Protocol protocol, Claim own, DeclaredKeys keys, Claim firstBlocker, int ownOpen) {
    holdsOthers = context.open.get() > ownOpen;
    if (holdsOthers) {
      SelfDeadlockDetector.refuseHeldKeys(engine, context, own, keys);
    }
    LongWaitEvent event = null;
    boolean parked = false;
    Claim blocker = firstBlocker;
    while (blocker != null) {
      if (!spinOn(blocker)) {
        parked = true;
        protocol.prepareToWait(own, blocker);
        event = event == null ? beginEvent(own) : event;
        if (!parkOn(blocker)) {
          break;
        }
      }
      blocker = protocol.advance(own, keys);
    }
    if (parked) {
      context.spinsLong = System.nanoTime() - startNanos < engine.longSpinNanos;
    }
    if (event != null) {
      event.finish(blocker == null);
    }
    return blocker == null;
  }

  /**
   * Waits until a claim is DONE. The thread must hold no keys, since this does not check for
   * deadlock.
   */
  void forEnd(Claim claim) {
    assert !context.holdsKeys();
    if (!spinOn(claim)) {
      parkOn(claim);
    }
  }

  /**
   * Returns a Flight Recorder event that has begun, or null. The event's class stays unusable if
   * its first use met a full heap, and that must not fail a transaction.
   */
  private static @Nullable LongWaitEvent beginEvent(Claim own) {
    try {
      return FlightRecorder.isInitialized() ? LongWaitEvent.begin(own) : null;
    } catch (LinkageError unusable) {
      return null;
    }
  }

  /**
   * Waking a parked thread takes tens of microseconds, during which its keys are idle. So a thread
   * whose waits are only a little longer than the spin spins them out, unless cores are scarce.
   */
  private long spinNanos() {
    if (context.slept) {
      return engine.spinNanos / 16;
    }
    return context.spinsLong && engine.admission.isCalm() ? engine.longSpinNanos : engine.spinNanos;
  }

  private boolean spinOn(Claim blocker) {
    long budget = Math.min(spinNanos(), remainingNanos());
    if (budget <= 0 || blocker.hasWaiters()) {
      return blocker.isDone();
    }
    long begin = 0;
    for (int spins = 1; !blocker.isDone(); spins++) {
      Thread.onSpinWait();
      if (spins % SPINS_PER_CLOCK_READ == 0) {
        long now = System.nanoTime();
        begin = spins == SPINS_PER_CLOCK_READ ? now : begin;
        if (now - begin >= budget || blocker.isParked()) {
          return false;
        }
      }
    }
    return true;
  }

  private boolean parkOn(Claim blocker) {
    assert context.thread == Thread.currentThread();
    if (remainingNanos() <= 0) {
      return false;
    }
    engine.calls.dispatcher.beforeParking(context);
    ThreadWaiter waiter = new ThreadWaiter(context.thread);
    if (!blocker.tryAddWaiter(waiter)) {
      return true;
    }
    engine.admission.onPark();
    context.parkedOn = blocker;
    try {
      return parkUntilWoken(waiter, blocker);
    } finally {
      context.parkedOn = null;
      engine.admission.onResume();
      if (!waiter.isOver()) {
        waiter.giveUp();
        blocker.unlinkWaiters();
      }
    }
  }

  private boolean parkUntilWoken(ThreadWaiter waiter, Claim blocker) {
    boolean interrupted = false;
    try {
      // A loop, since park may return for no reason, or on a permit left from an earlier wait.
      while (!waiter.isOver()) {
        interrupted |= Thread.interrupted();
        long remaining = remainingNanos();
        if (remaining <= 0 || (interrupted && interruptible)) {
          return false;
        }
        long pause = Math.min(remaining, engine.orphanCheckNanos);
        if (holdsOthers) {
          // Another thread may complete a cycle of waits later, and only this one can break it, so
          // it checks again at intervals.
          SelfDeadlockDetector.refuse(context, blocker);
          pause = Math.min(pause, DEADLOCK_CHECK_NANOS);
        }
        if (pause == FOREVER) {
          LockSupport.park(blocker);
        } else {
          LockSupport.parkNanos(blocker, pause);
        }
        engine.orphans.release();
      }
      return true;
    } finally {
      if (interrupted) {
        context.thread.interrupt();
      }
    }
  }

  private long remainingNanos() {
    return timeoutNanos == FOREVER ? FOREVER : timeoutNanos - (System.nanoTime() - startNanos);
  }

  private static final class ThreadWaiter extends Waiter {
    /** Cleared by the waker, or by the thread when it gives up. */
    private volatile @Nullable Thread thread;

    ThreadWaiter(Thread thread) {
      this.thread = thread;
    }

    @Override
    boolean isOver() {
      return thread == null;
    }

    @Override
    void wake() {
      // If the stack overflows at the call, the thread wakes when it next looks for orphans.
      Thread parked = thread;
      thread = null;
      LockSupport.unpark(parked);
    }

    void giveUp() {
      thread = null;
    }
  }
}

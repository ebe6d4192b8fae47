package io.qcc.engine;

import io.qcc.api.keys.KeyDetails;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * What others see of one use of a transaction. Never reused.
 *
 * <pre>
 * from            to                  by
 * WAITING(list)   WAITING(longer)     an overtaker, by CAS
 * WAITING(list)   WAITING(none)       the owner, taking the list in order to wait for each
 * WAITING(none)   RUNNING             the owner, by CAS
 * any             DONE                the owner, for good
 * </pre>
 *
 * <p>A queue's head may keep a DONE claim for ever, so a DONE claim drops its references to its
 * thread and to its keys' details.
 */
sealed class Claim permits Crowd {
  private static final MethodHandles.Lookup LOOKUP = MethodHandles.lookup();
  private static final VarHandle STATE = VarHandles.field(LOOKUP, "state", Object.class);
  private static final VarHandle WAITERS = VarHandles.field(LOOKUP, "waiters", Object.class);
  private static final VarHandle ID = VarHandles.field(LOOKUP, "id", long.class);
  private static final VarHandle NOTED = VarHandles.field(LOOKUP, "notedNanos", long.class);
  private static final VarHandle DETAILS = VarHandles.field(LOOKUP, "details", KeyDetails.class);

  private static final Object RUNNING = new Object();
  private static final Object DONE = new Object();
  private static final Object CLOSED = new Object();

  /** RUNNING, DONE, or while WAITING the list of overtakers, which is null when empty. */
  private volatile @Nullable Object state;

  /** A stack of {@link Waiter}s, which they push by CAS; CLOSED once the claim is DONE. */
  private volatile @Nullable Object waiters;

  /** 0 until the first conflict; then set once, by CAS, by either side. */
  private volatile long id;

  /**
   * When a waiter or a dump first noticed the claim in its present state; 0 until then. Only dumps
   * use it.
   */
  private volatile long notedNanos;

  /** Set before the claim is pushed, and cleared by a release store once it is DONE. */
  @SuppressWarnings("UnusedVariable") // read through DETAILS
  private @Nullable KeyDetails details;

  // The owner writes these two. Others read them with no ordering, as hints and for dumps. An
  // asynchronous call has a context only while its body runs.
  @Nullable ThreadContext context;
  @Nullable Conflict blocker;

  Claim(@Nullable ThreadContext context, KeyDetails details) {
    this.context = context;
    this.details = details;
  }

  /** Seeing DONE acquires all that the transaction wrote. */
  final boolean isDone() {
    return state == DONE;
  }

  final boolean isRunning() {
    return state == RUNNING;
  }

  /**
   * Returns null once the claim is DONE, which then acquires its writes as {@link #isDone} does.
   */
  final @Nullable KeyDetails details() {
    return (KeyDetails) DETAILS.getAcquire(this);
  }

  /**
   * Returns the claim's id, and draws it first if there is none. Ids are unique and rise with time,
   * and the lower one wins a conflict.
   */
  final long id(AtomicLong lastId) {
    if (id == 0) {
      ID.compareAndSet(this, 0L, lastId.incrementAndGet());
    }
    return id;
  }

  /** Makes this claim wait for {@code overtaker}. Fails if it is no longer WAITING. */
  boolean tryOvertake(Claim overtaker, Conflict on) {
    while (true) {
      Object seen = state;
      if (seen == RUNNING || seen == DONE) {
        return false;
      }
      Conflict longer = new Conflict(overtaker, on.key, on.space, (Conflict) seen);
      if (STATE.compareAndSet(this, seen, longer)) {
        return true;
      }
    }
  }

  /** Starts, unless somebody has overtaken since the overtakers were last taken. */
  final boolean tryStart() {
    return STATE.compareAndSet(this, null, RUNNING);
  }

  final @Nullable Conflict takeOvertakers() {
    return (Conflict) STATE.getAndSet(this, null);
  }

  /**
   * Becomes DONE. It may be repeated.
   *
   * @return the newest of those whom the caller must now wake, or null
   */
  final @Nullable Waiter release() {
    STATE.setRelease(this, DONE);
    DETAILS.setRelease(this, null);
    // No call may follow this one, or an overflow would lose the waiters.
    Object newest = WAITERS.getAndSet(this, CLOSED);
    context = null;
    blocker = null;
    return newest instanceof Waiter waiter ? waiter : null;
  }

  /**
   * Registers a waiter, which will be woken exactly if this returns true. False means that the
   * claim is DONE.
   */
  final boolean tryAddWaiter(Waiter waiter) {
    while (true) {
      Object seen = waiters;
      if (seen == CLOSED) {
        return false;
      }
      waiter.linkTo((Waiter) seen);
      if (WAITERS.compareAndSet(this, seen, waiter)) {
        return true;
      }
    }
  }

  /** Whether somebody has registered to be woken, and so has given up spinning. A hint. */
  final boolean hasWaiters() {
    return waiters instanceof Waiter;
  }

  /** Unlinks the waiters near the top of the stack that have given up. */
  final void unlinkWaiters() {
    if (waiters instanceof Waiter newest) {
      Waiter live = Waiter.tidy(newest);
      if (live != newest) {
        WAITERS.compareAndSet(this, newest, live);
      }
    }
  }

  /** Returns when the claim was first noticed in its state, which is now if it never was. */
  final long notice(long nowNanos) {
    if (notedNanos == 0) {
      NOTED.compareAndSet(this, 0L, nowNanos);
    }
    return notedNanos;
  }

  /** Restarts the time that dumps show, once a wait has ended. */
  final void noticeStart() {
    if (notedNanos != 0) {
      notedNanos = System.nanoTime();
    }
  }

  /**
   * Returns the claim that is shown, or followed, in place of this one by those who wait for it.
   */
  Claim representative() {
    return this;
  }

  /** Whether its thread is parked, or has been woken and is not running yet. A hint. */
  final boolean isParked() {
    ThreadContext owner = context;
    return owner != null && owner.parkedOn != null;
  }
}

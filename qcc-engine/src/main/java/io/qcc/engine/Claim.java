package io.qcc.engine;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongFunction;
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
 * thread and to its keys' labels.
 */
final class Claim {
  private static final MethodHandles.Lookup LOOKUP = MethodHandles.lookup();
  private static final VarHandle STATE = VarHandles.field(LOOKUP, "state", Object.class);
  private static final VarHandle WAITERS = VarHandles.field(LOOKUP, "waiters", Object.class);
  private static final VarHandle ID = VarHandles.field(LOOKUP, "id", long.class);
  private static final VarHandle NOTED = VarHandles.field(LOOKUP, "notedNanos", long.class);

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

  // The owner writes these three. Others read them with no ordering, as hints and for dumps.
  @Nullable ThreadContext context;
  @Nullable LongFunction<String> labels;
  @Nullable Conflict blocker;

  Claim(ThreadContext context, LongFunction<String> labels) {
    this.context = context;
    this.labels = labels;
  }

  /** Seeing DONE acquires all that the transaction wrote. */
  boolean isDone() {
    return state == DONE;
  }

  boolean isRunning() {
    return state == RUNNING;
  }

  /**
   * Returns the claim's id, and draws it first if there is none. Ids are unique and rise with time,
   * and the lower one wins a conflict.
   */
  long id(AtomicLong lastId) {
    if (id == 0) {
      ID.compareAndSet(this, 0L, lastId.incrementAndGet());
    }
    return id;
  }

  /** Makes this claim wait for {@code overtaker}. Fails if it is no longer WAITING. */
  boolean tryOvertake(Claim overtaker, long key) {
    while (true) {
      Object seen = state;
      if (seen == RUNNING || seen == DONE) {
        return false;
      }
      if (STATE.compareAndSet(this, seen, new Conflict(overtaker, key, (Conflict) seen))) {
        return true;
      }
    }
  }

  /** Starts, unless somebody has overtaken since the overtakers were last taken. */
  boolean tryStart() {
    return STATE.compareAndSet(this, null, RUNNING);
  }

  @Nullable Conflict takeOvertakers() {
    return (Conflict) STATE.getAndSet(this, null);
  }

  /**
   * Becomes DONE. It may be repeated.
   *
   * @return the newest of those whom the caller must now wake, or null
   */
  @Nullable Waiter release() {
    STATE.setRelease(this, DONE);
    Object newest = WAITERS.getAndSet(this, CLOSED);
    context = null;
    labels = null;
    blocker = null;
    return newest instanceof Waiter waiter ? waiter : null;
  }

  /**
   * Registers a waiter, which will be woken exactly if this returns true. False means that the
   * claim is DONE.
   */
  boolean tryAddWaiter(Waiter waiter) {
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

  /** Unlinks the waiters that have given up. */
  void unlinkWaiters() {
    if (waiters instanceof Waiter newest) {
      Waiter live = Waiter.unlinkOver(newest);
      if (live != newest) {
        WAITERS.compareAndSet(this, newest, live);
      }
    }
  }

  /** Returns when the claim was first noticed in its state, which is now if it never was. */
  long notice(long nowNanos) {
    if (notedNanos == 0) {
      NOTED.compareAndSet(this, 0L, nowNanos);
    }
    return notedNanos;
  }

  /** Restarts the time that dumps show, once a wait has ended. */
  void noticeStart() {
    if (notedNanos != 0) {
      notedNanos = System.nanoTime();
    }
  }

  /** Whether its thread is parked, or has been woken and is not running yet. A hint. */
  boolean isParked() {
    ThreadContext owner = context;
    return owner != null && owner.parkedOn != null;
  }
}

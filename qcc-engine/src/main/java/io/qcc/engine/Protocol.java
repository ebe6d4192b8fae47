package io.qcc.engine;

import io.qcc.api.keys.DeclaredKeys;
import io.qcc.api.keys.KeyDetails;
import io.qcc.api.keys.Mode;
import org.jspecify.annotations.Nullable;

/**
 * The scheduling rules, as one transaction follows them. No step blocks: {@link #advance} names
 * whom to wait for, and leaves the waiting to its caller. Confined to one thread at a time.
 *
 * <ol>
 *   <li>Push an entry for each key, in any order: into a seat of the queue, or else on its list or
 *       into a {@link Crowd} there. Ranges go on {@link RangeQueues}.
 *   <li>Walk each queue to its very end, seats and list. Overtake a conflicting claim that is
 *       WAITING and has a higher id. Wait for any other conflicting claim to be DONE.
 *   <li>Start by CAS, once all who overtook us are DONE.
 *   <li>Release: become DONE and wake the waiters. To cancel is just to release early.
 * </ol>
 *
 * <p>Three invariants carry the proof:
 *
 * <ul>
 *   <li>I1. Every entry that a link skips is DONE. DONE is for good, and entries are added only at
 *       the head, so a racing or stale unlink does no harm.
 *   <li>I2. When a claim starts, all who overtook it are DONE: both are CASes on its state.
 *   <li>I3. A claim waits only for a lower id, or for a claim that has started.
 * </ul>
 *
 * <p><b>Exclusion.</b> Of two claims in conflict, at least one, T, finds the other, U, ahead of it
 * (see {@link Places}, {@link Crowd} and {@link RangeQueues}). By I1, T meets U unless U is DONE.
 * So T waits for U, or overtakes it, and then by I2 U waits for T. Neither relies on a third claim,
 * which is why any claim may cancel. <b>No deadlock.</b> By I3, ids fall along a chain of waits
 * until it ends at a claim that can move.
 *
 * <p>A walk stops at an older entry of its own claim, whose walk goes on from there, and tests each
 * entry that it meets against all the claim's keys. So T still meets every U, and a list is walked
 * once however many of T's entries are on it.
 *
 * <p>To wait for a crowd is to wait for each of its members. T does so only if it could overtake
 * none of them, which keeps I3.
 */
final class Protocol {
  private final Engine engine;

  // These two are not private, so that tests can stage pushes one entry at a time.
  final Places places;
  final Walks walks = new Walks();

  private @Nullable Claim claim;

  /** The claim's details if it has keys of spaces, and otherwise NONE. */
  private KeyDetails details = KeyDetails.NONE;

  private boolean waited;

  /** The overtakers taken from the claim, and not yet seen to be DONE. */
  private @Nullable Conflict overtakers;

  private @Nullable Claim lastOvertaken;

  /** The waiters taken from the claim, until all of them have been woken. */
  private @Nullable Waiter unwoken;

  /** Guarded by the lock of the {@link Orphans}. */
  @Nullable Protocol nextOrphan;

  Protocol(Engine engine) {
    this.engine = engine;
    this.places = new Places(engine.queues);
  }

  /**
   * Rule 1. Whether or not it returns normally, {@link #release} must follow.
   *
   * @param keys gives the single keys
   * @param keyDetails gives their spaces, and the ranges
   * @param context the calling thread's, or null for a claim that is to wait with no thread
   */
  Claim push(DeclaredKeys keys, KeyDetails keyDetails, @Nullable ThreadContext context) {
    assert claim == null;
    Claim own = new Claim(context, keyDetails);
    claim = own;
    if (keys.size() > 0) {
      places.take(own, context, keys, walks);
    } else if (keyDetails.rangeStripes() == 0) {
      // A claim with no keys conflicts with nobody, but sync and close must find it.
      engine.queues.push(own, 0, Mode.NONE);
      engine.queues.tidy(engine.queues.queueOf(0));
    }
    if (keyDetails.hasSpaces()) {
      details = keyDetails;
      engine.ranges.join(own, keyDetails, walks);
    }
    return own;
  }

  /** Returns the present claim, or null if none has been pushed since the last release. */
  @Nullable Claim pushed() {
    return claim;
  }

  /**
   * Rules 2 and 3, as far as they go without waiting.
   *
   * @param keys as they were pushed
   * @return null once the claim has started; else a claim that must be DONE before the next call
   *     can get further
   */
  @Nullable Claim advance(Claim own, DeclaredKeys keys) {
    assert own == claim;
    Conflict conflict = nextConflict(own, keys);
    if (conflict != null && engine.orphans.newest != null) {
      engine.orphans.release();
      conflict = nextConflict(own, keys);
    }
    if (conflict == null) {
      if (!places.tryCountTurn()) {
        engine.counters.turnsWithoutLane.increment();
      }
      if (waited) {
        own.blocker = null;
        own.noticeStart();
      }
      return null;
    }
    if (!waited) {
      waited = true;
      engine.counters.waits.increment();
    }
    own.blocker = conflict;
    return conflict.claim;
  }

  /**
   * Prepares for a wait that is not brief. It draws the claim's id, so that later arrivals get
   * higher ones and cannot overtake it, and notes the time for dumps.
   */
  void prepareToWait(Claim own, Claim blocker) {
    own.id(engine.lastId);
    long nowNanos = System.nanoTime();
    blocker.representative().notice(nowNanos);
    own.notice(nowNanos);
  }

  /**
   * Rule 4, in any state. Does nothing if nothing is pushed. A second call finishes one that has
   * run out of stack (see {@link Orphans}): each step up to the wake-ups may be repeated, and a
   * place that was not left holds nobody up, since its claim is DONE.
   *
   * @return whether it woke anybody, in which case the caller must {@link CallDispatcher#dispatch}
   */
  boolean release() {
    Claim own = claim;
    if (own == null) {
      return false;
    }
    boolean started = own.isRunning();
    if (started) {
      engine.versions.advance(places, details);
    }
    boolean woke = end(own);
    Memberships crowds = places.memberships;
    for (Crowd last = crowds.leaveUntilOneEnds(); last != null; last = crowds.leaveUntilOneEnds()) {
      woke |= end(last);
      crowds.forgetLast();
    }
    walks.clear();
    waited = false;
    overtakers = null;
    lastOvertaken = null;
    places.leave(!started);
    if (details != KeyDetails.NONE) {
      engine.ranges.leave(details);
      details = KeyDetails.NONE;
    }
    claim = null;
    return woke;
  }

  /**
   * Makes a claim DONE and wakes its waiters, or those that an earlier call has left. Returns
   * whether there were any.
   */
  private boolean end(Claim ending) {
    Waiter newest = ending.release();
    if (newest != null) {
      unwoken = newest;
    }
    if (unwoken == null) {
      return false;
    }
    Waiter.wakeAll(unwoken);
    unwoken = null;
    return true;
  }

  private @Nullable Conflict nextConflict(Claim own, DeclaredKeys keys) {
    Conflict conflict = walk(own, keys);
    return conflict != null ? conflict : start(own);
  }

  /** A walk moves on only past what is settled, so one that an error cuts short is made again. */
  private @Nullable Conflict walk(Claim own, DeclaredKeys keys) {
    for (Entry from = walks.current(); from != null; from = walks.current()) {
      Entry rival = from.firstRival(own, keys, details);
      if (rival == null) {
        walks.moveTo(null);
      } else if (!tryPass(own, rival)) {
        walks.moveTo(rival);
        return rival.conflictWith(details);
      }
    }
    return null;
  }

  /** Moves the current walk past a rival's entry, unless the claim has to wait for its owner. */
  private boolean tryPass(Claim own, Entry rival) {
    if (rival.owner instanceof Crowd crowd) {
      Entry members = crowd.close();
      if (members != null) {
        if (crowd.isWhollyAheadOf(own, engine.lastId)) {
          return false;
        }
        walks.detour(members, rival.livePrev());
        return true;
      }
    } else if (!tryOvertake(own, rival)) {
      return false;
    }
    walks.moveTo(rival.livePrev());
    return true;
  }

  private boolean tryOvertake(Claim own, Entry ahead) {
    Claim other = ahead.owner;
    if (other == lastOvertaken) {
      // We have overtaken it on another key, and by I2 it cannot start before we are DONE.
      return true;
    }
    // The older entry's owner draws first, so we overtake only a claim whose first conflict came
    // after ours.
    if (other.isRunning()
        || other.id(engine.lastId) < own.id(engine.lastId)
        || !other.tryOvertake(own, ahead.conflictWith(details))) {
      return false;
    }
    lastOvertaken = other;
    engine.counters.overtakes.increment();
    return true;
  }

  private @Nullable Conflict start(Claim own) {
    while (true) {
      for (; overtakers != null; overtakers = overtakers.next) {
        if (!overtakers.claim.isDone()) {
          return overtakers;
        }
      }
      // Needed even if every queue was empty: a later entry with a lower id may have overtaken.
      if (own.tryStart()) {
        return null;
      }
      overtakers = own.takeOvertakers();
    }
  }
}

package io.qcc.engine;

import io.qcc.api.keys.DeclaredKeys;
import io.qcc.api.keys.KeyDetails;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The claim of an {@link AsyncCall}, which takes the steps of the {@link Protocol} on whichever
 * thread is at hand.
 *
 * <pre>
 * from                 to        by
 * WAITING              GRANTED   the caller, or a thread that dispatches; it then calls the executor
 * GRANTED              STARTED   the executor's thread, which then runs the body
 * STARTED              ENDED     that thread, or the one that completes the body's stage
 * WAITING or GRANTED   ENDED     whoever completes the future first, or meets a failure
 * </pre>
 *
 * <p>The monitor guards every field, and no code of the user's runs under it. So the body runs at
 * most once, and the claim is released exactly once, by whoever makes it ENDED.
 */
final class CallClaim {
  enum State {
    WAITING,
    GRANTED,
    STARTED,
    ENDED
  }

  private final Engine engine;
  private final AsyncCall<?> call;
  private final DeclaredKeys keys = new DeclaredKeys();
  private final Protocol protocol;
  private State state = State.WAITING;
  private boolean countedAsWaiting;
  private @Nullable CallWaiter waiter;

  /** Whether it is GRANTED, and must be given to its executor again. */
  private boolean postponed;

  // The outcome is set before the release, so that close finds it once the claim is DONE.
  private boolean hasOutcome;
  private @Nullable Object result;
  private @Nullable Throwable failure;

  CallClaim(Engine engine, AsyncCall<?> call) {
    this.engine = engine;
    this.call = call;
    this.protocol = new Protocol(engine);
  }

  /** Joins the queues with a copy of the keys. If it throws, the claim must be withdrawn. */
  synchronized void push(DeclaredKeys given) {
    KeyDetails details = given.details();
    for (int i = 0; i < given.size(); i++) {
      keys.put(given.idAt(i), given.modeBitsAt(i));
    }
    protocol.push(keys, details, null);
  }

  /**
   * Returns whether the caller must give the call to its executor. If the call has to wait, it has
   * drawn its id, and will be woken.
   */
  synchronized boolean advance() {
    if (state != State.WAITING) {
      boolean needed = postponed && state == State.GRANTED;
      postponed = false;
      return needed;
    }
    Claim own = Objects.requireNonNull(protocol.pushed());
    for (Claim ahead = protocol.advance(own, keys);
        ahead != null;
        ahead = protocol.advance(own, keys)) {
      protocol.prepareToWait(own, ahead);
      if (!countedAsWaiting) {
        engine.calls.onWaiting();
        countedAsWaiting = true;
      }
      waiter = new CallWaiter(call, ahead);
      if (ahead.tryAddWaiter(waiter)) {
        return false;
      }
    }
    stopWaiting();
    state = State.GRANTED;
    engine.calls.onGranted(call);
    return true;
  }

  /** Makes the next {@link #advance} ask for the executor once more. */
  synchronized void postpone() {
    postponed = true;
  }

  /** Returns the claim if the caller is to run the body, or null if the call has been withdrawn. */
  synchronized @Nullable Claim tryStart() {
    if (state != State.GRANTED) {
      return null;
    }
    state = State.STARTED;
    return protocol.pushed();
  }

  /** Leaves the queues unless the body has started, and returns whether this call did so. */
  synchronized boolean tryWithdraw() {
    if (state == State.STARTED || state == State.ENDED) {
      return false;
    }
    release();
    engine.calls.onCompleted(call);
    return true;
  }

  /**
   * Keeps an outcome and releases the keys, and returns whether it did.
   *
   * @param ofBody whether it is the outcome of the body. Any other counts only until the body
   *     starts
   */
  synchronized boolean tryEnd(boolean ofBody, @Nullable Object value, @Nullable Throwable thrown) {
    if (state == State.ENDED || ofBody != (state == State.STARTED)) {
      return false;
    }
    result = value;
    failure = thrown;
    hasOutcome = true;
    release();
    return true;
  }

  synchronized boolean hasOutcome() {
    return hasOutcome;
  }

  synchronized @Nullable Object result() {
    return result;
  }

  synchronized @Nullable Throwable failure() {
    return failure;
  }

  private synchronized void release() {
    state = State.ENDED;
    try {
      protocol.release();
    } catch (VirtualMachineError noRoomForACall) {
      // Any call could fail again, so the protocol is linked to the orphans without one.
      synchronized (engine.orphans) {
        protocol.nextOrphan = engine.orphans.newest;
        engine.orphans.newest = protocol;
      }
    }
    stopWaiting();
  }

  private void stopWaiting() {
    if (waiter != null) {
      waiter.giveUp();
      waiter = null;
    }
    if (countedAsWaiting) {
      countedAsWaiting = false;
      engine.calls.onWaitEnded();
    }
  }

  private static final class CallWaiter extends Waiter {
    private final Claim blocker;

    /** Cleared once the call is woken, or has given up. */
    private volatile @Nullable AsyncCall<?> call;

    CallWaiter(AsyncCall<?> call, Claim blocker) {
      this.call = call;
      this.blocker = blocker;
    }

    @Override
    boolean isOver() {
      return call == null;
    }

    @Override
    void wake() {
      AsyncCall<?> waiting = call;
      if (waiting != null) {
        // This comes first, so that a repeated call can make up for its failure. To be resumed
        // twice does no harm.
        waiting.dispatcher().add(waiting);
        call = null;
      }
    }

    void giveUp() {
      if (call != null) {
        call = null;
        blocker.unlinkWaiters();
      }
    }
  }
}

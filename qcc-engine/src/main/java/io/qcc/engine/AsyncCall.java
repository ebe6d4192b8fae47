package io.qcc.engine;

import io.qcc.api.Keys;
import io.qcc.api.keys.DeclaredKeys;
import io.qcc.api.keys.KeyDetails;
import io.qcc.engine.jvm.FullHeap;
import io.qcc.engine.jvm.Headroom;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * A transaction that takes the steps of the {@link Protocol} on whichever thread is at hand.
 *
 * <pre>
 * from                 to        by
 * WAITING              GRANTED   its caller, or a thread that dispatches; which then calls the executor
 * GRANTED              STARTED   the executor's thread, which then runs the body
 * STARTED              ENDED     that thread, or the one that completes the body's stage
 * WAITING or GRANTED   ENDED     whoever completes the future first, or meets a failure
 * </pre>
 *
 * <p>The monitor guards the state and the protocol, and no code of the user's runs under it. So the
 * body runs at most once, and the claim is released exactly once, by whoever makes the call ENDED.
 */
final class AsyncCall<T extends @Nullable Object> implements Runnable {
  enum State {
    WAITING,
    GRANTED,
    STARTED,
    ENDED
  }

  private final Engine engine;
  private final Executor executor;
  private final Callable<?> body;

  /** Whether the body returns a stage, until whose end the keys are held. */
  private final boolean composing;

  private final DeclaredKeys keys = new DeclaredKeys();
  private final KeyDetails details;
  private final CallFuture<T> future = new CallFuture<>(this);

  // Guarded by this.
  private final Protocol protocol;
  private State state = State.WAITING;
  private boolean countedAsWaiting;
  private @Nullable CallWaiter waiter;

  /** Whether it is GRANTED, and must be given to its executor again. */
  private boolean needsExecutor;

  /** What the body of a composed call has returned. */
  private volatile @Nullable CompletionStage<?> stage;

  // These are set under the monitor before the release, and never changed afterwards.
  private boolean hasOutcome;
  private @Nullable Object result;
  private @Nullable Throwable failure;

  AsyncCall(Engine engine, Keys declared, Executor executor, Callable<?> body, boolean composing) {
    DeclaredKeys given = (DeclaredKeys) Objects.requireNonNull(declared, "keys");
    this.engine = engine;
    this.executor = Objects.requireNonNull(executor, "executor");
    this.body = Objects.requireNonNull(body, "body");
    this.composing = composing;
    this.details = given.details();
    this.protocol = new Protocol(engine);
    for (int i = 0; i < given.size(); i++) {
      keys.put(given.idAt(i), given.modeBitsAt(i));
    }
  }

  /**
   * Joins the queues. By the time that this returns, the claim has started or has drawn its id, so
   * no later call can overtake it.
   */
  CompletableFuture<T> begin() {
    Headroom.require(Headroom.STEP_KILOBYTES);
    try {
      synchronized (this) {
        protocol.push(keys, details, null);
      }
      engine.requireOpen();
    } catch (RuntimeException | Error e) {
      tryWithdraw(false);
      engine.calls.dispatcher.dispatch();
      throw e;
    }
    resume();
    return future;
  }

  /**
   * Goes as far as it can: to the next claim that it must wait for, to the executor, or to the end
   * if that is overdue.
   */
  void resume() {
    try {
      if (advance()) {
        executor.execute(this);
        return;
      }
    } catch (Throwable thrown) {
      end(false, null, thrown);
    }
    if (isOverdue()) {
      endWithStage();
      completeFuture();
    }
  }

  /**
   * Whether its stage has completed. If the call is still unfinished, the callback may have been
   * lost to a stack overflow on the completing thread, which a stage does not report.
   */
  boolean isOverdue() {
    try {
      return stage instanceof Future<?> pending && pending.isDone();
    } catch (RuntimeException cannotTell) {
      return false;
    }
  }

  @Override
  public void run() {
    ThreadContext context;
    try {
      // Overflow now if at all, since the release needs room too.
      Headroom.require(Headroom.STEP_KILOBYTES);
      context = engine.context();
    } catch (VirtualMachineError noRoom) {
      end(false, null, noRoom);
      return;
    }
    if (context.dispatchPhase == CallDispatcher.Phase.HANDING_ON) {
      context.dispatchPhase = CallDispatcher.Phase.DECLINED;
      postpone();
      return;
    }
    Claim claim = tryStart();
    if (claim == null) {
      return;
    }
    Object value = null;
    Throwable thrown = null;
    // An inline executor may bring us here from inside another body.
    boolean nested = context.inBody;
    context.inBody = true;
    context.asyncBodies++;
    claim.context = context;
    try {
      value = body.call();
    } catch (Throwable e) {
      thrown = e;
    }
    claim.context = null;
    context.inBody = nested;
    if (composing && value != null) {
      stage = (CompletionStage<?>) value;
      endWithStage();
    } else if (composing && thrown == null) {
      end(true, null, new NullPointerException("The body returned null in place of a stage"));
    } else {
      end(true, value, thrown);
    }
  }

  /** Leaves the queues unless the body has started, and returns whether this call did so. */
  synchronized boolean tryWithdraw(boolean timedOut) {
    if (state == State.STARTED || state == State.ENDED) {
      return false;
    }
    release();
    engine.calls.onCompleted(this);
    if (timedOut) {
      engine.counters.timeouts.increment();
    }
    return true;
  }

  CallDispatcher dispatcher() {
    return engine.calls.dispatcher;
  }

  /** Completes the future, if the call has ended with an outcome. It may be repeated. */
  @SuppressWarnings("unchecked")
  void completeFuture() {
    synchronized (this) {
      if (!hasOutcome) {
        return;
      }
    }
    while (true) {
      try {
        future.settle((T) result, failure);
        engine.calls.onCompleted(this);
        return;
      } catch (OutOfMemoryError e) {
        FullHeap.pause();
      }
    }
  }

  /**
   * Returns whether the caller must give the call to its executor. If it waits, it will be woken.
   */
  private synchronized boolean advance() {
    if (state != State.WAITING) {
      boolean needed = needsExecutor && state == State.GRANTED;
      needsExecutor = false;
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
      waiter = new CallWaiter(this, ahead);
      if (ahead.tryAddWaiter(waiter)) {
        return false;
      }
    }
    stopWaiting();
    state = State.GRANTED;
    engine.calls.onGranted(this);
    return true;
  }

  private synchronized boolean hasEnded() {
    return state == State.ENDED;
  }

  /** Has the call given to its executor once more, by a thread that is free to run its body. */
  private synchronized void postpone() {
    needsExecutor = true;
    engine.calls.dispatcher.add(this);
  }

  private synchronized @Nullable Claim tryStart() {
    if (state != State.GRANTED) {
      return null;
    }
    state = State.STARTED;
    return protocol.pushed();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // the outcome goes to the call's own future
  private void endWithStage() {
    try {
      Objects.requireNonNull(stage).whenComplete((value, thrown) -> end(true, value, thrown));
    } catch (Throwable thrown) {
      end(true, null, thrown);
    }
    try {
      if (!hasEnded()) {
        engine.calls.keepWatch();
      }
    } catch (OutOfMemoryError noThread) {
      return; // the stage's callback normally ends the call unaided
    }
  }

  /**
   * Releases the keys, and completes the future.
   *
   * @param started whether this is the outcome of the body. Any other counts only until the body
   *     starts
   */
  private void end(boolean started, @Nullable Object value, @Nullable Throwable thrown) {
    synchronized (this) {
      if (state == State.ENDED || started != (state == State.STARTED)) {
        return;
      }
      result = value;
      failure = thrown;
      hasOutcome = true;
      release();
    }
    engine.calls.dispatcher.handOn();
    completeFuture();
    engine.calls.dispatcher.dispatch();
  }

  private void release() {
    assert Thread.holdsLock(this);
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

package io.qcc.engine;

import io.qcc.api.Keys;
import io.qcc.api.keys.DeclaredKeys;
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
 * An asynchronous call: it gives its body to the executor once its {@link CallClaim} has its turn,
 * and completes its future after the release. All the user's code is called from here, with no lock
 * held.
 */
final class AsyncCall<T extends @Nullable Object> implements Runnable {
  private final Engine engine;
  private final Executor executor;
  private final Callable<?> body;

  /** Whether the body returns a stage, until whose end the keys are held. */
  private final boolean composing;

  private final CallClaim claim;
  private final CallFuture<T> future = new CallFuture<>(this);

  /** What the body of a composed call has returned. */
  private volatile @Nullable CompletionStage<?> stage;

  AsyncCall(Engine engine, Executor executor, Callable<?> body, boolean composing) {
    this.engine = engine;
    this.executor = Objects.requireNonNull(executor, "executor");
    this.body = Objects.requireNonNull(body, "body");
    this.composing = composing;
    this.claim = new CallClaim(engine, this);
  }

  /**
   * Joins the queues. By the time that this returns, the claim has started or has drawn its id, so
   * no later call can overtake it.
   */
  CompletableFuture<T> begin(Keys keys) {
    Objects.requireNonNull(keys, "keys");
    Headroom.require(Headroom.STEP_KILOBYTES);
    try {
      claim.push((DeclaredKeys) keys);
      engine.requireOpen();
    } catch (RuntimeException | Error e) {
      claim.tryWithdraw();
      dispatcher().dispatch();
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
      if (claim.advance()) {
        executor.execute(this);
        return;
      }
    } catch (Throwable thrown) {
      end(false, null, thrown);
    }
    if (isOverdue()) {
      endWithStage();
    }
    completeUnlessDeclined();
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
    if (CallDispatcher.declines(context)) {
      claim.postpone();
      leaveToTheQueue();
      return;
    }
    Claim started = claim.tryStart();
    if (started != null) {
      runBody(started, context);
    }
  }

  /** Leaves the queues unless the body has started, and returns whether this call did so. */
  boolean tryWithdraw(boolean timedOut) {
    boolean withdrawn = claim.tryWithdraw();
    if (withdrawn && timedOut) {
      engine.counters.timeouts.increment();
    }
    return withdrawn;
  }

  CallDispatcher dispatcher() {
    return engine.calls.dispatcher;
  }

  /** Completes the future, if the call has ended with an outcome. It may be repeated. */
  @SuppressWarnings("unchecked")
  void completeFuture() {
    if (!claim.hasOutcome()) {
      return;
    }
    while (true) {
      try {
        future.settle((T) claim.result(), claim.failure());
        engine.calls.onCompleted(this);
        return;
      } catch (OutOfMemoryError e) {
        FullHeap.pause();
      }
    }
  }

  private void runBody(Claim started, ThreadContext context) {
    Object value = null;
    Throwable thrown = null;
    // An inline executor may bring us here from inside another body.
    boolean nested = context.inBody;
    context.inBody = true;
    context.asyncBodies++;
    context.asyncDepth++;
    started.context = context;
    try {
      value = body.call();
    } catch (Throwable e) {
      thrown = e;
    }
    started.context = null;
    context.inBody = nested;
    context.asyncDepth--;
    if (composing && value != null) {
      stage = (CompletionStage<?>) value;
      endWithStage();
      // The body may have made a call that was too deep to run, and its stage may wait for that.
      dispatcher().dispatch();
    } else if (composing && thrown == null) {
      end(true, null, new NullPointerException("The body returned null in place of a stage"));
    } else {
      end(true, value, thrown);
    }
  }

  private void leaveToTheQueue() {
    dispatcher().add(this);
    engine.calls.tryKeepWatch();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // the outcome goes to the call's own future
  private void endWithStage() {
    try {
      Objects.requireNonNull(stage).whenComplete((value, thrown) -> end(true, value, thrown));
    } catch (Throwable thrown) {
      end(true, null, thrown);
    }
    if (!claim.hasOutcome()) {
      engine.calls.tryKeepWatch();
    }
  }

  /** Releases the keys and completes the future, if {@link CallClaim#tryEnd} takes the outcome. */
  private void end(boolean ofBody, @Nullable Object value, @Nullable Throwable thrown) {
    if (!claim.tryEnd(ofBody, value, thrown)) {
      return;
    }
    dispatcher().handOn();
    completeUnlessDeclined();
    dispatcher().dispatch();
  }

  private void completeUnlessDeclined() {
    if (!claim.hasOutcome()) {
      return;
    }
    ThreadContext context;
    try {
      context = engine.context();
      if (CallDispatcher.declines(context)) {
        leaveToTheQueue();
        return;
      }
    } catch (OutOfMemoryError noBookkeeping) {
      completeFuture();
      return;
    }
    context.asyncDepth++;
    try {
      completeFuture();
    } finally {
      context.asyncDepth--;
    }
  }
}

package io.qcc.engine;

import io.qcc.api.Action;
import io.qcc.api.Computation;
import io.qcc.api.Dump;
import io.qcc.api.Keys;
import io.qcc.api.OrderedExecutor;
import io.qcc.api.Scheduler;
import io.qcc.api.Stats;
import io.qcc.api.Transaction;
import io.qcc.api.keys.DeclaredKeys;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * The implementation of {@link Scheduler}. It takes each transaction through the steps of the
 * {@link Protocol}, and runs the body between the start and the release.
 */
final class QueueScheduler extends Padded implements Scheduler {
  private final Engine engine;

  /**
   * The executors that are not closed yet. Its monitor guards the set, and ensures that a new
   * executor is either refused or seen by {@link #close}.
   */
  private final Set<OrderedThreadPool> executors = new HashSet<>();

  QueueScheduler(Engine engine) {
    this.engine = engine;
  }

  @Override
  public Transaction acquire() {
    engine.requireOpen();
    return new StepwiseTransaction(engine);
  }

  @Override
  public <X extends Throwable> void run(Keys keys, Action<X> body) throws X {
    tryInTurn(checkedContext("run", keys, body), keys, Wait.FOREVER, false, body);
  }

  @Override
  public <T extends @Nullable Object, X extends Throwable> T call(Keys keys, Computation<T, X> body)
      throws X {
    ThreadContext context = checkedContext("call", keys, body);
    Outcome<T, X> outcome = new Outcome<>(body);
    tryInTurn(context, keys, Wait.FOREVER, false, outcome);
    return outcome.result();
  }

  @Override
  public <X extends Throwable> boolean tryRun(Keys keys, Duration timeout, Action<X> body)
      throws X, InterruptedException {
    long timeoutNanos = Wait.nanos(timeout);
    ThreadContext context = checkedContext("tryRun", keys, body);
    if (context.thread.isInterrupted() || !tryInTurn(context, keys, timeoutNanos, true, body)) {
      engine.counters.countGivingUp();
      return false;
    }
    return true;
  }

  @Override
  public <T extends @Nullable Object> CompletableFuture<T> callAsync(
      Keys keys, Executor executor, Callable<T> body) {
    return new AsyncCall<T>(engine, executor, body, false).begin(keys);
  }

  @Override
  public <T extends @Nullable Object> CompletableFuture<T> composeAsync(
      Keys keys, Executor executor, Callable<? extends CompletionStage<T>> body) {
    return new AsyncCall<T>(engine, executor, body, true).begin(keys);
  }

  @Override
  public OrderedExecutor ordered(OrderedExecutor.Options options) {
    OrderedThreadPool executor = new OrderedThreadPool(engine, options, this::forget);
    synchronized (executors) {
      engine.requireOpen();
      executor.start();
      executors.add(executor);
    }
    return executor;
  }

  @Override
  public void sync() {
    ThreadContext context = engine.context();
    context.refuseNesting("sync");
    context.refuseOpen("sync");
    awaitLive(context);
  }

  @Override
  public Stats stats() {
    return engine.counters.read(engine.queues.seats.lanes);
  }

  @Override
  public Dump dump() {
    return Dumper.dump(engine);
  }

  @Override
  public void close() {
    ThreadContext context = engine.context();
    context.refuseToAwaitAll("close");
    List<OrderedThreadPool> draining;
    synchronized (executors) {
      engine.markClosed();
      draining = List.copyOf(executors);
    }
    draining.forEach(OrderedThreadPool::refuseMore);
    draining.forEach(OrderedThreadPool::close);
    awaitLive(context);
    engine.calls.close();
  }

  private void forget(OrderedThreadPool executor) {
    synchronized (executors) {
      executors.remove(executor);
    }
  }

  private ThreadContext checkedContext(String method, Keys keys, Object body) {
    Objects.requireNonNull(keys, "keys");
    Objects.requireNonNull(body, "body");
    ThreadContext context = engine.context();
    context.refuseNesting(method);
    // This thread's own protocol may be an orphan, and must be released before it is reused.
    engine.orphans.release();
    return context;
  }

  /** Runs the body unless its turn does not come, and returns whether it did. */
  private <X extends Throwable> boolean tryInTurn(
      ThreadContext context, Keys keys, long timeoutNanos, boolean interruptible, Action<X> body)
      throws X {
    try {
      if (!enter(context, (DeclaredKeys) keys, timeoutNanos, interruptible)) {
        return false;
      }
      body.run();
      return true;
    } finally {
      context.inBody = false;
      boolean woke = false;
      try {
        woke = context.protocol.release();
      } catch (VirtualMachineError noRoomForACall) {
        // Any call could fail again, so the protocol is linked to the orphans without one.
        synchronized (engine.orphans) {
          context.protocol.nextOrphan = engine.orphans.newest;
          engine.orphans.newest = context.protocol;
        }
      }
      if (woke || context.owesDispatch) {
        engine.calls.dispatcher.dispatch();
      }
    }
  }

  /**
   * Pushes the keys and waits for the turn, and returns whether it came. The claim's places are a
   * copy of the keys, so the body may change the set once this has returned.
   */
  private boolean enter(
      ThreadContext context, DeclaredKeys keys, long timeoutNanos, boolean interruptible) {
    long remainingNanos = engine.admission.admit(keys, context, timeoutNanos);
    Protocol protocol = context.protocol;
    Claim claim = protocol.push(keys, keys.details(), context);
    // An executor's worker is not refused, since close waits for it and for the callbacks that it
    // runs.
    if (context.worksOn == null) {
      engine.requireOpen();
    }
    Claim blocker = protocol.advance(claim, keys);
    context.inBody =
        blocker == null
            || new Wait(engine, context, remainingNanos, interruptible)
                .forTurn(protocol, claim, keys, blocker, 0);
    return context.inBody;
  }

  private void awaitLive(ThreadContext context) {
    // The scan ends before the waiting begins, so that later arrivals cannot prolong it.
    engine.orphans.release();
    Set<Claim> live = new HashSet<>();
    engine.forEachLive(entry -> live.add(entry.owner));
    live.forEach(new Wait(engine, context, Wait.FOREVER, false)::forEnd);
  }

  /** A computation as an action that keeps its result. */
  private static final class Outcome<T extends @Nullable Object, X extends Throwable>
      implements Action<X> {
    private final Computation<T, X> computation;
    private @Nullable T result;

    Outcome(Computation<T, X> computation) {
      this.computation = computation;
    }

    @Override
    public void run() throws X {
      result = computation.call();
    }

    @SuppressWarnings("NullAway") // null only if the computation returned it
    T result() {
      return result;
    }
  }
}

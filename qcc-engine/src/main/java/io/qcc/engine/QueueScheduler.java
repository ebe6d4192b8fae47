package io.qcc.engine;

import io.qcc.api.Action;
import io.qcc.api.Computation;
import io.qcc.api.Dump;
import io.qcc.api.Keys;
import io.qcc.api.OrderedExecutor;
import io.qcc.api.Scheduler;
import io.qcc.api.Stats;
import io.qcc.api.Transaction;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The scheduler: the protocol's steps around a body. */
final class QueueScheduler extends Padded implements Scheduler {
  private final Engine engine;

  /** The executors that are not closed yet. Its lock orders their making against our closing. */
  private final Set<Sequencer> executors = new HashSet<>();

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
    tryInTurn(outsideBody("run", keys, body), keys, Wait.FOREVER, false, body);
  }

  @Override
  public <T extends @Nullable Object, X extends Throwable> T call(Keys keys, Computation<T, X> body)
      throws X {
    Caller caller = outsideBody("call", keys, body);
    Outcome<T, X> outcome = new Outcome<>(body);
    tryInTurn(caller, keys, Wait.FOREVER, false, outcome);
    return outcome.result();
  }

  @Override
  public <X extends Throwable> boolean tryRun(Keys keys, Duration timeout, Action<X> body)
      throws X, InterruptedException {
    long timeoutNanos = Wait.nanos(timeout);
    Caller caller = outsideBody("tryRun", keys, body);
    if (caller.thread.isInterrupted() || !tryInTurn(caller, keys, timeoutNanos, true, body)) {
      engine.counters.countGivingUp();
      return false;
    }
    return true;
  }

  @Override
  public OrderedExecutor ordered(OrderedExecutor.Options options) {
    Sequencer executor = new Sequencer(engine, options, this::forget);
    synchronized (executors) {
      engine.requireOpen();
      executor.start();
      executors.add(executor);
    }
    return executor;
  }

  @Override
  public void sync() {
    Caller caller = engine.caller();
    caller.refuseNesting("sync");
    caller.refuseOpen("sync");
    awaitLive(caller);
  }

  @Override
  public Stats stats() {
    return engine.counters.read(engine.queues.seats.lanes);
  }

  @Override
  public Dump dump() {
    return Dumper.dump(engine.queues);
  }

  @Override
  public void close() {
    Caller caller = engine.caller();
    caller.refuseToAwaitAll("close");
    List<Sequencer> draining;
    synchronized (executors) {
      engine.markClosed();
      draining = List.copyOf(executors);
    }
    draining.forEach(Sequencer::refuseMore);
    draining.forEach(Sequencer::close);
    awaitLive(caller);
  }

  private void forget(Sequencer executor) {
    synchronized (executors) {
      executors.remove(executor);
    }
  }

  private Caller outsideBody(String method, Keys keys, Object body) {
    Objects.requireNonNull(keys, "keys");
    Objects.requireNonNull(body, "body");
    Caller caller = engine.caller();
    caller.refuseNesting(method);
    engine.orphans.release(); // the caller's protocol may be among them
    return caller;
  }

  /** Runs the body unless its turn does not come, and returns whether it did. */
  private <X extends Throwable> boolean tryInTurn(
      Caller caller, Keys keys, long timeoutNanos, boolean interruptible, Action<X> body) throws X {
    try {
      if (!enter(caller, keys, timeoutNanos, interruptible)) {
        return false;
      }
      body.run();
      return true;
    } finally {
      caller.inBody = false;
      try {
        caller.protocol.release();
      } catch (VirtualMachineError noRoomForACall) {
        synchronized (engine.orphans) {
          caller.protocol.nextOrphan = engine.orphans.newest;
          engine.orphans.newest = caller.protocol;
        }
      }
    }
  }

  /** The entries are our copy of the keys: once this returns, the body may change the set. */
  private boolean enter(Caller caller, Keys keys, long timeoutNanos, boolean interruptible) {
    long remainingNanos = engine.admission.admit(keys, caller, timeoutNanos);
    Protocol protocol = caller.protocol;
    Claim claim = protocol.push(keys, caller);
    if (caller.worksOn == null) { // close waits for the executors' threads, callbacks and all
      engine.requireOpen();
    }
    Claim blocker = protocol.advance(claim, keys);
    caller.inBody =
        blocker == null
            || new Wait(engine, caller, remainingNanos, interruptible)
                .forTurn(protocol, claim, keys, blocker, 0);
    return caller.inBody;
  }

  private void awaitLive(Caller caller) {
    // The scan ends before the waiting begins, so that later arrivals cannot prolong it.
    engine.orphans.release();
    Set<Claim> live = new HashSet<>();
    engine.queues.forEachLive(entry -> live.add(entry.owner));
    live.forEach(new Wait(engine, caller, Wait.FOREVER, false)::forEnd);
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

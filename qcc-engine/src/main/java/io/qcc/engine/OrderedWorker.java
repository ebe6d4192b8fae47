package io.qcc.engine;

import io.qcc.api.Keys;
import java.util.Objects;
import java.util.function.Consumer;
import org.agrona.concurrent.BackoffIdleStrategy;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/** One thread of an ordered executor: it takes ready tasks through the queues, and runs them. */
final class OrderedWorker implements Runnable {
  private static final int SPINS = 32;
  private static final int YIELDS = 8;
  private static final int POLLS_PER_FRESH = 64;

  private final Engine engine;
  private final Backlog backlog;
  private final ReadyTasks ready;
  private final Stalls stalls;
  private final Consumer<Throwable> failureHandler;

  /** Owns the claims of stalled tasks, which have no thread. */
  private final Caller nobody;

  private final Keys keys = Keys.create();
  private Protocol protocol;

  OrderedWorker(
      Engine engine,
      Backlog backlog,
      ReadyTasks ready,
      Stalls stalls,
      Consumer<Throwable> failureHandler) {
    this.engine = engine;
    this.backlog = backlog;
    this.ready = ready;
    this.stalls = stalls;
    this.failureHandler = failureHandler;
    this.nobody = new Caller(engine, new Thread("an ordered task"));
    this.protocol = new Protocol(engine);
  }

  @Override
  public void run() {
    Caller caller = engine.caller();
    caller.worksOn = backlog;
    backlog.busyWorkers.incrementAndGet();
    IdleStrategy backOff = new BackoffIdleStrategy(SPINS, YIELDS, 1, 1);
    int idlePolls = 0;
    for (int polls = 1; ; polls++) {
      Task task = backlog.abandonedFor == null ? ready.poll(polls % POLLS_PER_FRESH == 0) : null;
      if (task != null) {
        take(task, caller);
        idlePolls = 0;
        backOff.reset();
      } else if (idlePolls++ < SPINS + YIELDS) {
        backOff.idle();
      } else if (!rest()) {
        return;
      }
    }
  }

  /** Call if {@link #run} has thrown. */
  void quit() {
    protocol.release();
  }

  /** Sleeps until there may be work. Returns false if there never will be. */
  private boolean rest() {
    backlog.busyWorkers.decrementAndGet();
    ready.sleep(backlog::isDrained);
    if (backlog.isDrained()) {
      ready.wake(Integer.MAX_VALUE);
      return false;
    }
    backlog.busyWorkers.incrementAndGet();
    return true;
  }

  private void take(Task task, Caller caller) {
    Protocol kept = task.stall == null ? null : stalls.takePlace(task.stall);
    if (kept != null) {
      protocol = kept;
    }
    TaskFuture<?> future = task.future();
    Thread.interrupted(); // what one task left is not meant for the next
    if (stalls.isStopping() || (future != null && future.isSkipped())) {
      stalls.onResolved(task);
      try {
        end(task, true);
      } finally {
        if (future != null) {
          future.skip();
        }
      }
    } else if (tryStart(task, caller)) {
      stalls.onResolved(task);
      execute(task, future, caller);
    }
  }

  private boolean tryStart(Task task, Caller caller) {
    task.copyKeysTo(keys);
    Claim claim = protocol.pushed();
    if (claim == null) {
      claim = protocol.push(keys, caller);
      claim.labels = task.labels();
    }
    claim.caller = caller;
    Claim blocker = protocol.advance(claim, keys);
    if (blocker != null) {
      protocol.settleBehind(claim, blocker);
      claim.caller = nobody;
      Protocol next = new Protocol(engine); // first, or a full heap would leave one with two owners
      stalls.add(task, protocol, Objects.requireNonNull(claim.blocker));
      protocol = next;
    }
    return blocker == null;
  }

  private void execute(Task task, @Nullable TaskFuture<?> future, Caller caller) {
    boolean computed = false;
    Throwable failure = null;
    caller.inBody = true;
    try {
      if (future == null) {
        task.runnable().run();
      } else {
        computed = future.compute();
      }
    } catch (Throwable thrown) {
      failure = thrown;
    }
    caller.inBody = false;
    try {
      end(task, future != null || failure != null);
    } finally {
      boolean published =
          future != null && (computed || failure != null) && future.publish(failure);
      if (failure != null && !published) {
        report(failureHandler, failure);
      }
    }
  }

  /** A worker that goes on to the user's callbacks cannot be counted on for a follower. */
  private void end(Task task, boolean callbacksFollow) {
    protocol.release();
    ready.wake(task.end(ready) - (callbacksFollow ? 0 : 1));
    backlog.countEnd();
  }

  static void report(Consumer<Throwable> failureHandler, Throwable failure) {
    try {
      failureHandler.accept(failure);
    } catch (Throwable handlerFailure) {
      if (handlerFailure != failure) {
        handlerFailure.addSuppressed(failure);
      }
      reportAsUncaught(handlerFailure);
    }
  }

  private static void reportAsUncaught(Throwable failure) {
    Thread thread = Thread.currentThread();
    try {
      thread.getUncaughtExceptionHandler().uncaughtException(thread, failure);
    } catch (Throwable ignored) {
      return; // as the JVM does: there is nobody left to tell, and the worker must live
    }
  }
}

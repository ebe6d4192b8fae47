package io.qcc.engine;

import io.qcc.api.keys.DeclaredKeys;
import java.util.Objects;
import java.util.function.Consumer;
import org.agrona.concurrent.BackoffIdleStrategy;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/**
 * One thread of an ordered executor. It takes a ready task, pushes the task's keys on the
 * scheduler's queues, and runs it. A task that finds another transaction in its way goes to {@link
 * BlockedTasks}, so a worker never waits for keys on a task's behalf.
 */
final class OrderedWorker implements Runnable {
  private static final int SPINS = 32;
  private static final int YIELDS = 8;
  private static final int POLLS_PER_FRESH = 64;

  private final Engine engine;
  private final Backlog backlog;
  private final ReadyTasks ready;
  private final BlockedTasks blocked;
  private final Consumer<Throwable> failureHandler;

  /**
   * Stands in as the owner of the claims of blocked tasks, which have no thread. Dumps show its
   * name.
   */
  private final ThreadContext noThread;

  private final DeclaredKeys keys = new DeclaredKeys();
  private Protocol protocol;

  /** Whether the present task's release may have left asynchronous calls to dispatch. */
  private boolean wokeCalls;

  OrderedWorker(
      Engine engine,
      Backlog backlog,
      ReadyTasks ready,
      BlockedTasks blocked,
      Consumer<Throwable> failureHandler) {
    this.engine = engine;
    this.backlog = backlog;
    this.ready = ready;
    this.blocked = blocked;
    this.failureHandler = failureHandler;
    this.noThread = new ThreadContext(engine, new Thread("an ordered task"));
    this.protocol = new Protocol(engine);
  }

  @Override
  public void run() {
    ThreadContext context = engine.context();
    context.worksOn = backlog;
    backlog.busyWorkers.incrementAndGet();
    IdleStrategy backOff = new BackoffIdleStrategy(SPINS, YIELDS, 1, 1);
    int idlePolls = 0;
    for (int polls = 1; ; polls++) {
      Task task = backlog.abandonedFor == null ? ready.poll(polls % POLLS_PER_FRESH == 0) : null;
      if (task != null) {
        process(task, context);
        if (wokeCalls || context.owesDispatch) {
          wokeCalls = false;
          engine.calls.dispatcher.dispatch();
        }
        idlePolls = 0;
        backOff.reset();
      } else if (idlePolls++ < SPINS + YIELDS) {
        backOff.idle();
      } else if (!sleep()) {
        return;
      }
    }
  }

  /** Releases the claim that the worker may still hold. Call it if {@link #run} has thrown. */
  void quit() {
    protocol.release();
  }

  /** Sleeps until there may be work. Returns false if there never will be. */
  private boolean sleep() {
    backlog.busyWorkers.decrementAndGet();
    ready.sleep(backlog::isDrained);
    if (backlog.isDrained()) {
      ready.wake(Integer.MAX_VALUE);
      return false;
    }
    backlog.busyWorkers.incrementAndGet();
    return true;
  }

  private void process(Task task, ThreadContext context) {
    Protocol kept = task.waiter == null ? null : blocked.takeKeptClaim(task.waiter);
    if (kept != null) {
      protocol = kept;
    }
    TaskFuture<?> future = task.future();
    // An interrupt that one task has left behind is not meant for the next.
    Thread.interrupted();
    if (blocked.isStopping() || (future != null && future.isSkipped())) {
      blocked.onResolved(task);
      try {
        end(task, true);
      } finally {
        if (future != null) {
          future.skip();
        }
      }
    } else if (tryStart(task, context)) {
      blocked.onResolved(task);
      execute(task, future, context);
    }
  }

  private boolean tryStart(Task task, ThreadContext context) {
    task.copyKeysTo(keys);
    Claim claim = protocol.pushed();
    if (claim == null) {
      claim = protocol.push(keys, task.details(), context);
    }
    claim.context = context;
    Claim blocker = protocol.advance(claim, keys);
    if (blocker != null) {
      protocol.prepareToWait(claim, blocker);
      claim.context = noThread;
      // Allocate before handing the protocol over. If the heap were full afterwards, this worker
      // and the blocked task would both own it.
      Protocol next = new Protocol(engine);
      blocked.add(task, protocol, Objects.requireNonNull(claim.blocker));
      protocol = next;
      // The claim may have been given up, and a call may have waited for it.
      wokeCalls = true;
    }
    return blocker == null;
  }

  private void execute(Task task, @Nullable TaskFuture<?> future, ThreadContext context) {
    boolean computed = false;
    Throwable failure = null;
    context.inBody = true;
    try {
      if (future == null) {
        task.runnable().run();
      } else {
        computed = future.compute();
      }
    } catch (Throwable thrown) {
      failure = thrown;
    }
    context.inBody = false;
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

  /**
   * Releases the task's keys, and wakes a worker for each successor that is now ready. One fewer is
   * woken if this worker is about to poll. It cannot be counted on for that if it must first run
   * the user's callbacks or executors, which may block.
   */
  private void end(Task task, boolean callbacksFollow) {
    boolean woke = protocol.release();
    ready.wake(task.end(ready) - (callbacksFollow || woke ? 0 : 1));
    backlog.countEnd();
    if (woke) {
      engine.calls.dispatcher.handOn();
      wokeCalls = true;
    }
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
      // Nobody is left to tell, and the worker must survive. The JVM ignores this failure too.
      return;
    }
  }
}

package io.qcc.engine;

import io.qcc.engine.jvm.Headroom;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Moves asynchronous calls along, since they have no thread of their own.
 *
 * <p>A release only adds the calls that it wakes to a queue, since it may hold locks and must run
 * no code of the user's. Its thread then <i>dispatches</i>: it takes calls from the queue, and
 * resumes each. An executor may run a body inline, whose release wakes the next call. That one is
 * left to the loop that is running already, so the stack does not grow.
 *
 * <p>A <i>helper</i> thread takes the queue over from a loop that is about to park, or that would
 * never end. One is also started if the queue stands still: an inline body or a callback may block
 * elsewhere, and some releases have no stack to dispatch with, or hold a lock.
 */
final class CallDispatcher {
  /** Beyond this many helpers, a queue that stands still gets no other. */
  private static final int MAX_HELPERS = 4096;

  /** For how many sweeps the queue must stand still before it gets a helper. */
  private static final int PATIENCE = 2;

  /** How many bodies a thread runs inline, besides those that were waiting when it began. */
  private static final int EXTRA_BODIES = 256;

  /** How deeply bodies, and the callbacks of futures, may nest on one stack. */
  private static final int MAX_DEPTH = 8;

  /** What a thread is doing about woken calls. */
  enum Phase {
    IDLE,
    DISPATCHING,

    /**
     * Dispatching, but it has a future to complete or a body to finish, and so runs nobody else's.
     */
    HANDING_ON,

    /** It was handing on, and has met a body or a completion, which it has put back. */
    DECLINED
  }

  private final Engine engine;
  private final ThreadFactory helperThreads;
  private final LongSupplier waitingCalls;
  private final Queue<AsyncCall<?>> woken = new ConcurrentLinkedQueue<>();
  private final AtomicInteger helpers = new AtomicInteger();

  /** Changes while a release is adding calls, after which it will dispatch. A hint. */
  private int wakes;

  // What the last sweeps have seen. Confined to the sweeper.
  private @Nullable AsyncCall<?> lastHead;
  private int lastWakes;
  private int stillSweeps;

  CallDispatcher(Engine engine, ThreadFactory helperThreads, LongSupplier waitingCalls) {
    this.engine = engine;
    this.helperThreads = helperThreads;
    this.waitingCalls = waitingCalls;
  }

  /** Adds a call to be resumed. To add one needlessly, or twice, does no harm. */
  void add(AsyncCall<?> call) {
    woken.add(call);
    wakes++;
  }

  /**
   * Whether the thread must leave a body, or the callbacks of a future, to the queue. If it was
   * handing on, it now stops that.
   */
  static boolean declines(ThreadContext context) {
    if (context.dispatchPhase == Phase.HANDING_ON || context.dispatchPhase == Phase.DECLINED) {
      context.dispatchPhase = Phase.DECLINED;
      context.owesDispatch = true;
      return true;
    }
    return isTooDeep(context);
  }

  /**
   * Resumes woken calls until there are none. Call it after a release, with no lock held. Inside a
   * body it only hands on, since others' code must not run under that body's keys.
   */
  void dispatch() {
    dispatch(Phase.DISPATCHING, false);
  }

  /**
   * Does as {@link #dispatch}, but stops at a body or a callback that would run on this thread.
   * Whoever has a future to complete does this first, and dispatches afterwards. Then the future
   * waits for no successor's code, and the successors up to that point do not wait for its
   * callbacks.
   */
  void handOn() {
    dispatch(Phase.HANDING_ON, false);
  }

  /** Lets a helper go on if the thread, which is about to park, is holding up the queue. */
  void beforeParking(ThreadContext context) {
    boolean responsible =
        context.dispatchPhase != Phase.IDLE || context.asyncDepth > 0 || context.owesDispatch;
    if (responsible && !woken.isEmpty()) {
      startHelper();
    }
  }

  /** Starts a helper if the queue has stood still, and returns whether it holds any call. */
  boolean sweep() {
    AsyncCall<?> head = woken.peek();
    stillSweeps = head != null && head == lastHead && wakes == lastWakes ? stillSweeps + 1 : 0;
    lastHead = head;
    lastWakes = wakes;
    if (stillSweeps >= PATIENCE && helpers.get() < MAX_HELPERS) {
      startHelper();
      stillSweeps = 0;
    }
    return head != null;
  }

  private void dispatch(Phase phase, boolean isHelper) {
    ThreadContext context;
    try {
      if (woken.isEmpty()) {
        return;
      }
      context = engine.context();
      if (context.dispatchPhase != Phase.IDLE || isTooDeep(context)) {
        return;
      }
      // Overflow now if at all: a call that has been taken from the queue must be resumed.
      Headroom.require(Headroom.STEP_KILOBYTES);
    } catch (VirtualMachineError leftToTheSweeper) {
      return;
    }
    // An interrupt that the thread is keeping for later is not meant for the calls.
    boolean interrupted = Thread.interrupted();
    context.dispatchPhase = context.inBody ? Phase.HANDING_ON : phase;
    context.owesDispatch = false;
    try {
      resumeAll(context, isHelper ? Long.MAX_VALUE : waitingCalls.getAsLong() + EXTRA_BODIES);
    } catch (VirtualMachineError leftToTheSweeper) {
      return;
    } finally {
      context.dispatchPhase = Phase.IDLE;
      if (interrupted) {
        context.thread.interrupt();
      }
    }
  }

  private void resumeAll(ThreadContext context, long maxBodies) {
    long bodiesBefore = context.asyncBodies;
    for (AsyncCall<?> call = woken.poll(); call != null; call = woken.poll()) {
      call.resume();
      if (context.dispatchPhase == Phase.DECLINED) {
        return;
      } else if (context.asyncBodies - bodiesBefore >= maxBodies && !woken.isEmpty()) {
        // Bodies that keep making calls would otherwise keep the thread from its own work for good.
        startHelper();
        return;
      }
    }
  }

  /**
   * Calls that start each other, as in a chain of stages, would otherwise overflow the stack. A
   * frame further up dispatches what is left.
   */
  private static boolean isTooDeep(ThreadContext context) {
    return context.asyncDepth >= MAX_DEPTH;
  }

  private void startHelper() {
    helperThreads.newThread(this::help).start();
  }

  private void help() {
    helpers.incrementAndGet();
    try {
      dispatch(Phase.DISPATCHING, true);
    } finally {
      helpers.decrementAndGet();
    }
  }
}

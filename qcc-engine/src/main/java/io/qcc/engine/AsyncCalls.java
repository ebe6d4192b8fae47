package io.qcc.engine;

import io.qcc.engine.jvm.Headroom;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Moves a scheduler's asynchronous calls along, since they have no thread of their own.
 *
 * <p>A release only adds the calls that it wakes to a queue, since it may hold locks and must run
 * no code of the user's. Its thread then <i>dispatches</i>: it takes calls from the queue, and
 * resumes each. An executor may run a body inline, whose release wakes the next call. That one is
 * left to the loop that is running already, so the stack does not grow.
 *
 * <p>The queue can be left standing: an inline body or a callback may block, and some releases have
 * no stack to dispatch with, or hold a lock. So while any call waits, a {@link Sweeper} watches the
 * queue, and starts a helper thread when it has not moved.
 */
final class AsyncCalls {
  private static final int MAX_HELPERS = 256;

  /** For how many sweeps the queue must stand still before it gets a helper. */
  private static final int PATIENCE = 2;

  private final Engine engine;
  private final Queue<AsyncCall<?>> woken = new ConcurrentLinkedQueue<>();
  private final Sweeper sweeper = new Sweeper(sweep -> daemon(sweep, "sweeper"), this::sweep);

  /** The calls that have had to wait, and have neither got their turn nor given up. */
  private final AtomicLong waiting = new AtomicLong();

  /** The calls that have had their turn, and whose futures may not be complete yet. */
  private final Set<AsyncCall<?>> granted = ConcurrentHashMap.newKeySet();

  private final AtomicInteger helpers = new AtomicInteger();

  /** Changes while a release is adding calls, after which it will dispatch. A hint. */
  private int wakes;

  // What the last sweeps have seen. Confined to the sweeper.
  private @Nullable AsyncCall<?> lastHead;
  private int lastWakes;
  private int stillSweeps;

  AsyncCalls(Engine engine) {
    this.engine = engine;
  }

  /** Counts a call that starts to wait. If it throws, the call has not been counted. */
  void onWaiting() {
    waiting.incrementAndGet();
    try {
      if (engine.orphanCheckNanos != Wait.FOREVER) {
        sweeper.request();
      }
    } catch (OutOfMemoryError noThread) {
      waiting.decrementAndGet();
      throw noThread;
    }
  }

  void onWaitEnded() {
    waiting.decrementAndGet();
  }

  void onWoken(AsyncCall<?> call) {
    woken.add(call);
    wakes++;
  }

  void onGranted(AsyncCall<?> call) {
    granted.add(call);
  }

  void onCompleted(AsyncCall<?> call) {
    granted.remove(call);
  }

  /** Resumes woken calls until there are none. Call it after a release, with no lock held. */
  void dispatch() {
    dispatch(false);
  }

  /**
   * Does as {@link #dispatch}, but stops once a body has run inline. A call does this before it
   * completes its future: its successors then do not wait for its callbacks, nor the future for a
   * long chain of inline bodies.
   */
  void dispatchUntilInline() {
    dispatch(true);
  }

  /**
   * Completes the futures that their own threads have not got to yet, and stops the sweeper. Call
   * it once every call has released its keys. Waiting for those threads could deadlock, since one
   * of them may be the caller.
   */
  void close() {
    granted.forEach(AsyncCall::completeFuture);
    sweeper.close();
  }

  private void dispatch(boolean untilInline) {
    ThreadContext context;
    try {
      if (woken.isEmpty()) {
        return;
      }
      context = engine.context();
      if (context.dispatching) {
        return;
      }
      // Overflow now if at all: a call that has been taken from the queue must be resumed.
      Headroom.require(Headroom.STEP_KILOBYTES);
    } catch (VirtualMachineError leftToTheSweeper) {
      return;
    }
    context.dispatching = true;
    try {
      int bodiesBefore = context.asyncBodies;
      for (AsyncCall<?> call = woken.poll(); call != null; call = woken.poll()) {
        call.resume();
        if (untilInline && context.asyncBodies != bodiesBefore) {
          return;
        }
      }
    } finally {
      context.dispatching = false;
    }
  }

  private boolean sweep() {
    engine.orphans.release();
    AsyncCall<?> head = woken.peek();
    stillSweeps = head != null && head == lastHead && wakes == lastWakes ? stillSweeps + 1 : 0;
    lastHead = head;
    lastWakes = wakes;
    if (stillSweeps >= PATIENCE && helpers.get() < MAX_HELPERS) {
      daemon(this::help, "helper").start();
      stillSweeps = 0;
    }
    return waiting.get() > 0 || head != null;
  }

  private void help() {
    helpers.incrementAndGet();
    try {
      dispatch();
    } finally {
      helpers.decrementAndGet();
    }
  }

  private static Thread daemon(Runnable work, String role) {
    Thread thread = new Thread(null, work, "qcc-async-" + role, 0, false);
    thread.setDaemon(true);
    return thread;
  }
}

package io.qcc.engine;

import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** The state that one scheduler keeps for one thread. */
final class ThreadContext {
  final Thread thread;

  /**
   * The protocol state for this thread's run, call and tryRun. They cannot nest, so one is enough.
   */
  final Protocol protocol;

  /**
   * The number of this thread's step-by-step transactions that are on the queues. It is atomic,
   * since another thread may end one or take it over.
   */
  final AtomicInteger open = new AtomicInteger();

  /** Whether the thread is inside the body of a transaction. Confined to the thread. */
  boolean inBody;

  /**
   * Whether admission control made the thread sleep before its present transaction. On waking, it
   * has then probably taken the core of the thread that it must wait for, so it should hardly spin.
   * Confined to the thread.
   */
  boolean slept;

  /** Whether its last long wait would have ended within a long spin. Confined to the thread. */
  boolean spinsLong;

  /**
   * The lane that the thread tries first, which is the one that it had last. Confined to the
   * thread.
   */
  int laneHint;

  /** Confined to the thread. */
  CallDispatcher.Phase dispatchPhase = CallDispatcher.Phase.IDLE;

  /** Whether it has put a call back, and has not dispatched since. Confined to the thread. */
  boolean owesDispatch;

  /**
   * How many bodies and completions of asynchronous calls are on its stack. Confined to the thread.
   */
  int asyncDepth;

  /** How many bodies of asynchronous calls the thread has run. Confined to the thread. */
  long asyncBodies;

  /** The backlog of the ordered executor that has this thread as a worker, or null. */
  @Nullable Backlog worksOn;

  /** The claim that the thread is parked on. Only the thread writes it. */
  volatile @Nullable Claim parkedOn;

  ThreadContext(Engine engine, Thread thread) {
    this.thread = thread;
    this.protocol = new Protocol(engine);
    this.laneHint = (int) thread.getId();
  }

  boolean holdsKeys() {
    return inBody || open.get() > 0;
  }

  /**
   * Throws if this thread holds a transaction or is an executor's worker, since {@code method}
   * waits for all of those and would then wait for itself.
   */
  void refuseToAwaitAll(String method) {
    refuseNesting(method);
    refuseOpen(method);
    if (worksOn != null) {
      throw new IllegalStateException(
          method + " on an executor's thread would wait for itself: call it from another thread");
    }
  }

  void refuseOpen(String method) {
    if (open.get() > 0) {
      throw new IllegalStateException(
          method + " would wait for a transaction that this thread holds itself: end that first");
    }
  }

  void refuseNesting(String method) {
    if (inBody) {
      throw new IllegalStateException(
          method
              + " is nested in the body of a transaction, where waiting could deadlock: declare"
              + " all keys in the outer transaction, or call it after the body");
    }
  }
}

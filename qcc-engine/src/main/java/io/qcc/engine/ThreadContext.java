package io.qcc.engine;

import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** What one scheduler knows of one thread. */
final class ThreadContext {
  final Thread thread;

  /** For this thread's run, call and tryRun, which cannot nest. */
  final Protocol protocol;

  /** Its step-by-step transactions on the queues. Atomic, since another thread may end one. */
  final AtomicInteger open = new AtomicInteger();

  /** Confined to the thread. */
  boolean inBody;

  /**
   * Whether it was held back before its present transaction. It has then probably taken the core of
   * whoever it must wait for, and should hardly spin. Confined to the thread.
   */
  boolean slept;

  /** Where to look for a free lane first. Confined to the thread. */
  int laneHint;

  /** The backlog of the executor that the thread works for, if any. */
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

  /** Throws if this thread is itself among the work that {@code method} would wait for. */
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

package io.qcc.engine;

import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** What one scheduler knows of one thread. */
final class Caller {
  final Thread thread = Thread.currentThread();

  /** For this thread's run, call and tryRun, which cannot nest. */
  final Protocol protocol;

  /** Its step-by-step transactions on the queues. Atomic, since another thread may end one. */
  final AtomicInteger open = new AtomicInteger();

  /** Confined to the thread. */
  boolean inBody;

  /** Where to look for a free lane first. Confined to the thread. */
  int laneHint = (int) thread.getId();

  /** The claim that the thread is parked on. Only the thread writes it. */
  volatile @Nullable Claim parkedOn;

  Caller(Engine engine) {
    protocol = new Protocol(engine);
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

package io.qcc.engine;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Keeps track of a scheduler's unfinished asynchronous calls, so that none is forgotten. They have
 * no thread that could look for what an error has left undone, so a {@link Sweeper} does that while
 * any of them waits for keys or for a stage.
 */
final class AsyncCalls {
  /** The granted calls are looked at about once a second. */
  private static final int SWEEPS_PER_REVIEW = 100;

  final CallDispatcher dispatcher;

  private final Engine engine;
  private final Sweeper sweeper = new Sweeper(threads("qcc-async-sweeper", true), this::sweep);

  /** The calls that have had to wait, and have neither got their turn nor given up. */
  private final AtomicLong waiting = new AtomicLong();

  /** The calls that have had their turn, and whose futures may not be complete yet. */
  private final Set<AsyncCall<?>> granted = ConcurrentHashMap.newKeySet();

  /** Confined to the sweeper. */
  private int sweeps;

  AsyncCalls(Engine engine) {
    this.engine = engine;
    // A helper runs bodies, which the end of the JVM must not cut short.
    this.dispatcher = new CallDispatcher(engine, threads("qcc-async-helper", false), waiting::get);
  }

  /** Counts a call that starts to wait. If it throws, the call has not been counted. */
  void onWaiting() {
    waiting.incrementAndGet();
    try {
      keepWatch();
    } catch (OutOfMemoryError noThread) {
      waiting.decrementAndGet();
      throw noThread;
    }
  }

  void onWaitEnded() {
    waiting.decrementAndGet();
  }

  void onGranted(AsyncCall<?> call) {
    granted.add(call);
  }

  void onCompleted(AsyncCall<?> call) {
    granted.remove(call);
  }

  /** Makes sure that the sweeper runs, until the calls that are unfinished now have finished. */
  private void keepWatch() {
    if (engine.orphanCheckNanos != Wait.FOREVER) {
      sweeper.request();
    }
  }

  /** Does as {@link #keepWatch}, for a call that normally ends unaided. */
  void tryKeepWatch() {
    try {
      keepWatch();
    } catch (OutOfMemoryError noThread) {
      return;
    }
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

  private boolean sweep() {
    engine.orphans.release();
    if (++sweeps % SWEEPS_PER_REVIEW == 0) {
      for (AsyncCall<?> call : granted) {
        if (call.isOverdue()) {
          dispatcher.add(call);
        }
      }
    }
    return dispatcher.sweep() || waiting.get() > 0 || !granted.isEmpty();
  }

  private static ThreadFactory threads(String name, boolean daemon) {
    return work -> {
      Thread thread = new Thread(null, work, name, 0, false);
      thread.setDaemon(daemon);
      return thread;
    };
  }
}

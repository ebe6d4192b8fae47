package io.qcc.epoch;

import java.time.Duration;
import java.util.function.Consumer;
import jdk.jfr.Category;
import jdk.jfr.Event;
import jdk.jfr.FlightRecorder;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.Timespan;
import org.jspecify.annotations.Nullable;

/** Runs the user's code, and tells the user of failures and stalls. Nothing here throws. */
record Reporter(long stallNanos, Consumer<Stall> onStall, Consumer<Throwable> onFailure) {
  static void asUncaught(Throwable failure) {
    Thread thread = Thread.currentThread();
    thread.getUncaughtExceptionHandler().uncaughtException(thread, failure);
  }

  void run(Runnable callback) {
    try {
      callback.run();
    } catch (Throwable failure) {
      fail(failure);
    }
  }

  void fail(Throwable failure) {
    if (!tryHandler(onFailure, failure)) {
      tryHandler(Reporter::asUncaught, failure);
    }
  }

  /**
   * Deals with a reader that holds up a grace period. It reports a stall once for every {@code
   * stallNanos} that the reader has lagged. It runs a quiescent-state reader's hook at each such
   * report, and once more as soon as the wait is expedited.
   */
  void checkLaggingReader(ReaderSlot slot, ReaderSlot.Lag lag, boolean expedited) {
    long nanos = System.nanoTime() - lag.sinceNanos;
    long due = nanos / stallNanos;
    boolean stalled = lag.reports.getAndAccumulate(due, Math::max) < due;
    if (slot.hook != null && (stalled || (expedited && !lag.asked.getAndSet(true)))) {
      run(slot.hook);
    }
    if (stalled) {
      recordStall(slot.thread, nanos);
      run(() -> onStall.accept(new Stall(slot.thread, Duration.ofNanos(nanos))));
    }
  }

  /**
   * Records a Flight Recorder event. The event's class stays unusable if its first use met a full
   * heap, and that must not stop a wait for a grace period.
   */
  private static void recordStall(Thread reader, long nanos) {
    try {
      if (FlightRecorder.isInitialized()) {
        StallEvent.record(reader, nanos);
      }
    } catch (LinkageError unusable) {
      return;
    }
  }

  private static boolean tryHandler(Consumer<Throwable> handler, Throwable failure) {
    try {
      handler.accept(failure);
      return true;
    } catch (Throwable handlerFailure) {
      return false;
    }
  }

  @Name("io.qcc.EpochStall")
  @Label("Epoch Stall")
  @Category("QCC")
  static final class StallEvent extends Event {
    @Label("Reader")
    @Nullable Thread reader;

    @Label("At Least")
    @Timespan
    long atLeast;

    static void record(Thread thread, long nanos) {
      StallEvent event = new StallEvent();
      event.reader = thread;
      event.atLeast = nanos;
      event.commit();
    }
  }
}

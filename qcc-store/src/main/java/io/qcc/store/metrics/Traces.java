package io.qcc.store.metrics;

import jdk.jfr.FlightRecorder;

/**
 * Begins the Flight Recorder's events. Loading an event's class would start much of the recorder,
 * so nothing here does until somebody else has started it.
 *
 * <p>A class stays unusable if its first use met a full heap or stack. That costs its events, and
 * nothing else.
 */
public final class Traces {
  /** Stands for every event that nobody records. */
  public static final Trace NONE = new Unrecorded();

  /** A runtime that was linked for a class path may lack the module. */
  private static final boolean HAS_RECORDER = ModuleLayer.boot().findModule("jdk.jfr").isPresent();

  private Traces() {}

  /** Initializes the classes that every event needs, at a time when there is room for that. */
  public static void prepare() {
    NONE.close();
    isRecorderStarted();
  }

  /** Begins the event of a statement's call. */
  public static Trace ofStatement(String sql) {
    return ofStatement(sql, "execute");
  }

  /** Begins the event of reading a result whose rows may still have to be computed. */
  public static Trace ofFetching(String sql) {
    return ofStatement(sql, "fetch");
  }

  public static Trace ofCheckpoint(long logBytes) {
    try {
      return isRecorderStarted() ? CheckpointEvent.open(logBytes) : NONE;
    } catch (LinkageError | VirtualMachineError unusable) {
      return NONE;
    }
  }

  public static Trace ofPause() {
    try {
      return isRecorderStarted() ? CommitPauseEvent.open() : NONE;
    } catch (LinkageError | VirtualMachineError unusable) {
      return NONE;
    }
  }

  private static Trace ofStatement(String sql, String phase) {
    try {
      return isRecorderStarted() ? SlowStatementEvent.open(sql, phase) : NONE;
    } catch (LinkageError | VirtualMachineError unusable) {
      return NONE;
    }
  }

  private static boolean isRecorderStarted() {
    return HAS_RECORDER && FlightRecorder.isInitialized();
  }

  private static final class Unrecorded implements Trace {
    @Override
    public void fail(Throwable failure) {}

    @Override
    public void close() {}
  }
}

package io.qcc.store.metrics;

/**
 * An event of the Flight Recorder that has begun, and that closing ends. Its methods never throw.
 * Confined to one thread at a time.
 */
public interface Trace extends AutoCloseable {
  /** Notes that the work has failed. A message may hold a user's values, so it is not kept. */
  void fail(Throwable failure);

  /** Records the event, if it took long enough. Call it once. */
  @Override
  void close();
}

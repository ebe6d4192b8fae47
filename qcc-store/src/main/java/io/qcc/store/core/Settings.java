package io.qcc.store.core;

import io.qcc.store.sqlstate.Refusal;

/**
 * How a durable store runs.
 *
 * @param memoryBytes the budget of the buffer pool
 * @param logBytes the size of the write-ahead log above which a checkpoint starts
 * @param relaxed whether a commit is acknowledged before it has been flushed
 */
public record Settings(long memoryBytes, long logBytes, boolean relaxed) {
  public static Settings defaults() {
    return new Settings(Runtime.getRuntime().maxMemory() / 4, 32 << 20, false);
  }

  public Settings withMemory(long bytes) {
    return new Settings(atLeastOneMebibyte(bytes), logBytes, relaxed);
  }

  public Settings withLogSize(long bytes) {
    return new Settings(memoryBytes, atLeastOneMebibyte(bytes), relaxed);
  }

  public Settings asRelaxed() {
    return new Settings(memoryBytes, logBytes, true);
  }

  private static long atLeastOneMebibyte(long bytes) {
    if (bytes < 1 << 20) {
      throw Refusal.INVALID_ARGUMENT.of("The size must be at least 1 MiB, not " + bytes);
    }
    return bytes;
  }
}

package io.qcc.store.core;

/** How a durable store runs. */
public record Settings(long memoryBytes, long logBytes, boolean relaxed) {
  public static Settings defaults() {
    return new Settings(Runtime.getRuntime().maxMemory() / 4, 32 << 20, false);
  }
}

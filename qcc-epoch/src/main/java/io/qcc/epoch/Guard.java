package io.qcc.epoch;

/**
 * A read-side critical section. Whatever its thread reaches while it is open is not reclaimed
 * before it is closed. It belongs to the thread that entered, and must not be kept once closed,
 * since the domain hands it out again.
 */
public final class Guard implements AutoCloseable {
  private final Reader reader;

  /** Confined to the reader's thread. */
  boolean open;

  Guard(Reader reader) {
    this.reader = reader;
  }

  /**
   * Leaves the critical section. Guards may be closed in any order.
   *
   * @throws IllegalStateException if it is closed already, or another thread entered it
   */
  @Override
  public void close() {
    if (reader.slot.thread != Thread.currentThread()) {
      throw new IllegalStateException("A guard must be closed by the thread that entered it");
    }
    if (!open) {
      throw new IllegalStateException("The guard is closed already");
    }
    open = false;
    reader.leave();
  }
}

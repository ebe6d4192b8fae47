package io.qcc.epoch;

/**
 * A read-side critical section. Whatever its thread reaches while it is open is not reclaimed
 * before it is closed, and the thread may sleep meanwhile. It belongs to the thread that entered,
 * and must not be kept once closed, since the domain hands it out again.
 */
public final class Guard extends Protection implements AutoCloseable {
  Guard(Participant participant) {
    super(participant);
  }

  /**
   * Leaves the critical section. Guards may be closed in any order.
   *
   * @throws IllegalStateException if it is closed already, or another thread entered it
   */
  @Override
  public void close() {
    requireOwnThread();
    if (!open) {
      throw new IllegalStateException("The guard is closed already");
    }
    participant.leave(this);
  }
}

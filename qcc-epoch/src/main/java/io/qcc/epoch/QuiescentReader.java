package io.qcc.epoch;

/**
 * A reader for an event loop. While it is online its thread may read with no guard, and it says
 * from time to time that it holds no reference. It belongs to the thread that registered it.
 */
public final class QuiescentReader extends Protection implements AutoCloseable {
  private final ReaderSlot slot;

  QuiescentReader(Participant participant, Runnable hook) {
    super(participant);
    slot = new ReaderSlot(participant, hook);
    domain.registry.add(slot);
  }

  /**
   * Reports that the thread holds no reference that it got under this reader.
   *
   * @throws IllegalStateException if it is offline, or the domain is closed; it is then offline
   */
  public void quiescent() {
    requireFor(domain);
    slot.advance(domain.periods.epoch());
    leaveIfClosed();
  }

  /** Stops reading, so that the thread may block and hold nothing up. It may be repeated. */
  public void offline() {
    requireOwnThread();
    if (open) {
      open = false;
      participant.online--;
      slot.withdraw();
    }
  }

  /**
   * Starts reading again. If it is online already, nothing happens.
   *
   * @throws IllegalStateException if it or the domain is closed
   */
  public void online() {
    requireOwnThread();
    if (slot.closed) {
      throw new IllegalStateException("The reader is closed");
    } else if (!open) {
      open = true;
      participant.online++;
      slot.announce(domain.periods.epoch());
      leaveIfClosed();
    }
  }

  /** Goes offline for good. It may be repeated. */
  @Override
  public void close() {
    offline();
    slot.closed = true;
  }

  private void leaveIfClosed() {
    if (domain.isClosedToThisThread()) {
      close();
      throw Reclaimer.closedFailure();
    }
  }
}

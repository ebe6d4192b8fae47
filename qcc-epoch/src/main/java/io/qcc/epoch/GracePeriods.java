package io.qcc.epoch;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * Decides when a grace period has passed.
 *
 * <p>A reader announces the current epoch, fences, and reads. A writer unlinks an object, advances
 * the epoch to some ticket, and scans. The ticket has passed once no slot shows a lower epoch. Take
 * any reader that the scan lets go:
 *
 * <ul>
 *   <li>It showed the ticket or more. Then it read the epoch after the advance, and so after the
 *       unlink.
 *   <li>It was idle. Then its earlier reads are over, and its next announcement, however stale the
 *       epoch in it, comes after the scan, and so its reads come after the unlink.
 * </ul>
 *
 * <p>Epochs have 64 bits and never wrap, so one scan is enough. Its verdict holds for every ticket
 * issued before it, which is how concurrent writers share a grace period.
 */
final class GracePeriods {
  private static final int SPINS = 32;
  private static final long MAX_PAUSE_NANOS = 1_000_000;

  private final Slots slots;
  private final AtomicLong epoch = new AtomicLong();

  /** The highest ticket known to have passed. Only rises. */
  private final AtomicLong passed = new AtomicLong();

  GracePeriods(Slots slots) {
    this.slots = slots;
  }

  long epoch() {
    return epoch.get();
  }

  long start() {
    return epoch.incrementAndGet();
  }

  boolean hasPassed(long ticket) {
    return passed.get() >= ticket
        || passed.accumulateAndGet(slots.oldestEpoch(epoch.get()), Math::max) >= ticket;
  }

  /** Polls, since readers signal nobody. Keeps an interrupt for later. */
  void await(long ticket) {
    boolean interrupted = false;
    long startNanos = System.nanoTime();
    for (int polls = 0; !hasPassed(ticket); polls++) {
      if (polls < SPINS) {
        Thread.onSpinWait();
      } else {
        interrupted |= Thread.interrupted();
        LockSupport.parkNanos(this, Math.min(MAX_PAUSE_NANOS, System.nanoTime() - startNanos));
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}

package io.qcc.epoch;

import java.time.Duration;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * Decides when a grace period has passed.
 *
 * <p>A reader announces the current epoch, fences, and reads. A writer unlinks an object, advances
 * the epoch to some ticket, and scans the readers' slots. The ticket has passed once no slot shows
 * a lower epoch. A reader that does not hold up the scan cannot have the object, for one of two
 * reasons:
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
  private static final long PAUSE_NANOS = 10_000_000;
  private static final long EXPEDITED_PAUSE_NANOS = 1_000_000;
  private static final int EPOCHS_PER_REBUILD = 1024;

  private final ReaderRegistry registry;
  private final Reporter reporter;
  private final AtomicLong epoch = new AtomicLong();

  /** The highest ticket known to have passed. Only rises. */
  private final AtomicLong passed = new AtomicLong();

  GracePeriods(ReaderRegistry registry, Reporter reporter) {
    this.reporter = reporter;
    this.registry = registry;
  }

  long epoch() {
    return epoch.get();
  }

  /** Advances the epoch, and returns the new one as the ticket of a grace period. */
  long start() {
    long ticket = epoch.incrementAndGet();
    if (ticket % EPOCHS_PER_REBUILD == 0) {
      registry.rebuild();
    }
    return ticket;
  }

  boolean hasPassed(long ticket) {
    return passed.get() >= ticket
        || passed.accumulateAndGet(registry.oldestEpoch(epoch.get()), Math::max) >= ticket;
  }

  /**
   * Waits until a ticket's grace period has passed. It polls, since readers signal nobody. While
   * {@code isExpedited} holds, it polls more often, and asks quiescent-state readers to report in.
   * An interrupt stays set.
   *
   * @return false if the time ran out, or an interrupt ended the wait
   */
  boolean await(
      long ticket, long timeoutNanos, boolean interruptible, BooleanSupplier isExpedited) {
    for (int spins = 0; spins < SPINS; spins++) {
      if (hasPassed(ticket)) {
        return true;
      }
      Thread.onSpinWait();
    }
    long startNanos = System.nanoTime();
    boolean interrupted = false;
    boolean over = false;
    while (!over) {
      long waited = System.nanoTime() - startNanos;
      interrupted |= Thread.interrupted();
      if (waited >= timeoutNanos || (interrupted && interruptible)) {
        break;
      }
      boolean expedited = isExpedited.getAsBoolean();
      registry.forEachBehind(
          ticket, (slot, lag) -> reporter.checkLaggingReader(slot, lag, expedited));
      long pause = Math.min(expedited ? EXPEDITED_PAUSE_NANOS : PAUSE_NANOS, 1 + waited / 2);
      LockSupport.parkNanos(this, Math.min(pause, timeoutNanos - waited));
      over = hasPassed(ticket);
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    return over;
  }

  Optional<Stall> oldestReader() {
    NavigableMap<Long, Stall> byEpoch = new TreeMap<>();
    // Start a new epoch. A reader that leaves and enters again then shows another one, and is not
    // mistaken for a reader that has stayed.
    registry.forEachBehind(
        start(),
        (slot, lag) ->
            byEpoch.put(
                lag.epoch,
                new Stall(slot.thread, Duration.ofNanos(System.nanoTime() - lag.sinceNanos))));
    return byEpoch.values().stream().findFirst();
  }
}

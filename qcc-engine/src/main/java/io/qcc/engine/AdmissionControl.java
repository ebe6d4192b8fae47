package io.qcc.engine;

import io.qcc.api.keys.DeclaredKeys;
import io.qcc.api.keys.Mode;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/**
 * Keeps surplus threads out of congested queues.
 *
 * <p>With more threads than cores, a fair queue hands each key to a parked thread, at a context
 * switch apiece, and never drains. So a thread that would queue behind a parked one first sleeps,
 * once, while it holds nothing. The queue drains, and the threads left awake run at full speed.
 *
 * <p>The sleep grows with the number of sleepers. They therefore come back at a steady rate however
 * many there are, and a lone sleeper hardly waits. Nobody has to wake them, so a thread that goes
 * idle holds nobody up. All of this is a heuristic, on which no guarantee of the protocol rests.
 */
final class AdmissionControl extends Padded {
  static final long MAX_HOLD_NANOS = 100_000_000;
  private static final long NANOS_PER_SLEEPER = 1_500_000;
  private static final int ENTRIES_PROBED = 4;
  private static final int LARGE_CROWD = 32;

  private final Queues queues;
  private final Counters counters;

  /**
   * The number of threads that are parked in the queues. While it is zero, admitting a transaction
   * costs little more than reading it.
   */
  private final AtomicInteger parked = new AtomicInteger();

  private final AtomicInteger sleepers = new AtomicInteger();

  AdmissionControl(Queues queues, Counters counters) {
    this.queues = queues;
    this.counters = counters;
  }

  /** Whether no thread is parked or held back, which suggests that each has a core. */
  boolean isCalm() {
    return parked.get() == 0 && sleepers.get() == 0;
  }

  void onPark() {
    parked.incrementAndGet();
  }

  void onResume() {
    parked.decrementAndGet();
  }

  /**
   * Sleeps if a conflicting transaction on these keys is parked, and returns what is left of the
   * time-out. A thread that holds keys never sleeps, since others would wait for it.
   */
  long admit(DeclaredKeys keys, ThreadContext context, long timeoutNanos) {
    assert context.thread == Thread.currentThread();
    context.slept = false;
    if (parked.get() == 0 || timeoutNanos <= 0 || context.holdsKeys() || !meetsAParkedRival(keys)) {
      return timeoutNanos;
    }
    counters.holdBacks.increment();
    long start = System.nanoTime();
    // Most of a time-out is kept for the queue, where waiting can succeed.
    long longest = Math.min(MAX_HOLD_NANOS, timeoutNanos / 4);
    int others = sleepers.getAndIncrement();
    // If only one thread is parked, we give up the core for an instant and no more. A real sleep
    // would leave that thread to run alone.
    long sleepNanos = parked.get() > 1 ? Math.min(longest, others * NANOS_PER_SLEEPER) : 0;
    context.slept = sleepNanos > 0;
    try {
      LockSupport.parkNanos(
          this, 1 + sleepNanos / 2 + ThreadLocalRandom.current().nextLong(sleepNanos / 2 + 1));
    } finally {
      sleepers.decrementAndGet();
    }
    return timeoutNanos == Wait.FOREVER ? Wait.FOREVER : timeoutNanos - (System.nanoTime() - start);
  }

  private boolean meetsAParkedRival(DeclaredKeys keys) {
    for (int index = 0; index < keys.size(); index++) {
      if (meetsAParkedRival(keys.idAt(index), keys.modeAt(index))) {
        return true;
      }
    }
    return false;
  }

  private boolean meetsAParkedRival(long key, Mode mode) {
    boolean found = false;
    Entry entry = queues.newestLive(queues.queueOf(key));
    for (int seen = 0; entry != null && seen < ENTRIES_PROBED; seen++, entry = entry.livePrev()) {
      if (entry.key == key && mode.conflictsWith(entry.mode)) {
        found |= entry.owner.representative().isParked();
      } else if (entry.key == key
          && entry.owner instanceof Crowd crowd
          && crowd.size() >= LARGE_CROWD) {
        // A crowd gets the key all at once, so its members form no convoy. Held back, they would
        // come back one by one.
        return false;
      }
    }
    for (int nth = 0; !found && nth < Seats.PER_BUCKET; nth++) {
      Entry occupant = queues.seats.rivalOn(key, mode.bits(), nth);
      found = occupant != null && occupant.owner.isParked();
    }
    return found;
  }
}

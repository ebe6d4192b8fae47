package io.qcc.engine;

import io.qcc.api.Scheduler;
import java.time.Duration;

/**
 * Makes schedulers. Each is independent of all others, and has threads only for executors and while
 * asynchronous calls wait.
 */
public final class Qcc {
  private Qcc() {}

  /** {@return a new scheduler with the default settings} */
  public static Scheduler create() {
    return builder().build();
  }

  /** {@return a builder with the default settings} */
  public static Builder builder() {
    return new Builder();
  }

  /** The settings of a scheduler. Not thread-safe. */
  public static final class Builder {
    private static final int MAX_QUEUES = 1 << 24;
    private static final Duration MAX_SPIN = Duration.ofMillis(1);

    private int queues = 1 << 14;
    private int lanes = 16 * Integer.highestOneBit(Runtime.getRuntime().availableProcessors());

    // With one processor, whoever we wait for cannot run while we spin.
    private Duration spin =
        Runtime.getRuntime().availableProcessors() > 1 ? Duration.ofNanos(25_000) : Duration.ZERO;

    private Duration longSpin = spin.multipliedBy(8);

    private long orphanCheckNanos = Orphans.CHECK_NANOS;

    private Builder() {}

    /**
     * Sets the number of queues that keys are spread over. Keys that share a queue do not wait for
     * each other, but they step over each other, and share a version.
     *
     * @param queues a power of two from 1 to 2<sup>24</sup>; 16,384 by default
     * @return this builder
     */
    public Builder queues(int queues) {
      if (queues < 1 || queues > MAX_QUEUES || Integer.bitCount(queues) != 1) {
        throw new IllegalArgumentException(
            "queues must be a power of two from 1 to " + MAX_QUEUES + ", not " + queues);
      }
      this.queues = queues;
      return this;
    }

    /**
     * Sets how long a waiter spins before it parks.
     *
     * @param spin from zero to 1 ms; by default 25 µs, or 200 µs after a wait that ended within
     *     that time, and zero on a single processor
     * @return this builder
     */
    public Builder spin(Duration spin) {
      if (spin.isNegative() || spin.compareTo(MAX_SPIN) > 0) {
        throw new IllegalArgumentException("spin must be from zero to 1 ms, not " + spin);
      }
      this.spin = spin;
      this.longSpin = spin;
      return this;
    }

    /** Lets tests set few lanes or none, so that even small schedules use the lists. */
    Builder lanes(int lanes) {
      this.lanes = lanes;
      return this;
    }

    /**
     * Lets tests turn off the periodic checks for orphans and for woken calls, so that a lost
     * wake-up shows as a hang.
     */
    Builder parkForGood() {
      this.orphanCheckNanos = Wait.FOREVER;
      return this;
    }

    /** {@return a new scheduler} */
    public Scheduler build() {
      return new QueueScheduler(
          new Engine(queues, lanes, spin.toNanos(), longSpin.toNanos(), orphanCheckNanos));
    }
  }
}

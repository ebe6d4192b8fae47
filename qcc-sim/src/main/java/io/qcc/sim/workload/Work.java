package io.qcc.sim.workload;

/**
 * A fixed amount of real computation. It counts steps and not time, so a thread that loses its core
 * makes no progress meanwhile.
 */
public record Work(long steps) {
  public static final Work NONE = new Work(0);

  /** Returns the work that takes this long on this machine. */
  public static Work ofMicros(double micros) {
    return micros == 0 ? NONE : new Work(Math.round(micros * Calibration.STEPS_PER_MICRO));
  }

  /** Returns how long it takes on this machine. */
  public long nanos() {
    return Math.round(steps * 1000 / Calibration.STEPS_PER_MICRO);
  }

  /**
   * Does the work, and returns a value that depends on every step. The caller must use it, or the
   * compiler may remove the steps.
   */
  public long perform(long input) {
    long value = input;
    for (long step = 0; step < steps; step++) {
      value = (value ^ (value >>> 29)) * 0x9e3779b97f4a7c15L + 1;
    }
    return value;
  }

  private static final class Calibration {
    static final double STEPS_PER_MICRO = measure();

    /** The fastest of many short runs is the one least disturbed. */
    private static double measure() {
      Work sample = new Work(20_000);
      long fastestNanos = Long.MAX_VALUE;
      long value = 1;
      for (int run = 0; run < 2_000; run++) {
        long start = System.nanoTime();
        value = sample.perform(value);
        fastestNanos = Math.min(fastestNanos, System.nanoTime() - start + (value & 1));
      }
      return sample.steps * 1000.0 / Math.max(1, fastestNanos);
    }
  }
}

package io.qcc.store.metrics;

import java.util.Arrays;
import java.util.function.LongSupplier;

/**
 * Times an operation of which one runs at a time, such as a flush of the log. Its owner's lock
 * orders the calls of {@link #begin} and {@link #end}, and any thread may {@link #read} it.
 */
public final class Stopwatch {
  /** How many of the latest times are kept, for percentiles. */
  public static final int RECENT = 1000;

  private final LongSupplier clock;

  /** A ring. The write of {@link #count} publishes an element. */
  private final long[] recentNanos = new long[RECENT];

  private volatile long count;
  private volatile long totalNanos;
  private volatile long longestNanos;
  private volatile long startNanos;
  private volatile boolean running;

  public Stopwatch() {
    this(System::nanoTime);
  }

  Stopwatch(LongSupplier clock) {
    this.clock = clock;
  }

  public void begin() {
    startNanos = clock.getAsLong();
    running = true;
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // One thread writes at a time.
  public void end() {
    running = false;
    long nanos = clock.getAsLong() - startNanos;
    recentNanos[(int) (count % RECENT)] = nanos;
    totalNanos += nanos;
    if (nanos > longestNanos) {
      longestNanos = nanos;
    }
    count++;
  }

  /**
   * Returns the figures. The clock is read before the flag, and the flag before the start. So an
   * operation that has ended is never shown as running for longer than it did.
   */
  public Reading read() {
    long nowNanos = clock.getAsLong();
    long runningNanos = running ? Math.max(0, nowNanos - startNanos) : 0;
    long ended = count;
    long[] recent = Arrays.copyOf(recentNanos, (int) Math.min(ended, RECENT));
    return new Reading(ended, totalNanos, longestNanos, runningNanos, recent);
  }

  /** A stopwatch's figures at about one moment. Immutable. */
  public static final class Reading {
    /** That of an operation that the store does not have. */
    public static final Reading NONE = new Reading(0, 0, 0, 0, new long[0]);

    public final long count;
    public final long totalNanos;
    public final long longestNanos;

    /** For how long the present operation has run, or 0 if there is none. */
    public final long runningNanos;

    private final long[] recentNanos;

    private Reading(
        long count, long totalNanos, long longestNanos, long runningNanos, long[] recentNanos) {
      this.count = count;
      this.totalNanos = totalNanos;
      this.longestNanos = longestNanos;
      this.runningNanos = runningNanos;
      this.recentNanos = recentNanos;
    }

    /** Returns a percentile of the latest times, by nearest rank, or 0 if there are none. */
    public long percentileNanos(double percent) {
      long[] sorted = recentNanos.clone();
      Arrays.sort(sorted);
      int rank = (int) Math.ceil(percent * sorted.length / 100);
      return sorted.length == 0 ? 0 : sorted[Math.max(rank, 1) - 1];
    }
  }
}

package io.qcc.store;

import io.qcc.api.Stats;
import io.qcc.store.core.Database;
import io.qcc.store.metrics.Stopwatch;
import io.qcc.store.page.PagerFigures;
import io.qcc.store.sqlstate.Refusal;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A store's health and figures, which were read one by one while work went on. The counts are since
 * the store was opened. {@link #toString} gives it as text. Immutable.
 *
 * <p>Later releases may add methods.
 */
public final class StoreStats {
  /** Whether a store takes transactions. */
  public enum Health {
    /** It is open, and has not failed. It may still be stuck: see {@link Timing#running}. */
    GOOD,
    /** It was opened for reading alone, or its folder cannot be written. */
    READ_ONLY,
    /** It takes no commit until it is reopened. It stays so after it has been closed. */
    FAILED,
    /** Closing has begun, or has ended. */
    CLOSED
  }

  private final Health health;
  private final @Nullable Throwable failure;
  private final long commits;
  private final long rollbacks;
  private final Stats scheduler;
  private final Timing flushes;
  private final Timing checkpoints;
  private final PagerFigures pager;
  private final long logBytes;
  private final long fileBytes;
  private final long cacheMisses;
  private final long cacheEvictions;

  /** It must take no lock, and call nothing that could wait. */
  StoreStats(Database database) {
    this.failure = database.health.cause();
    this.health = failure != null ? Health.FAILED : healthOf(database);
    this.commits = database.commits.sum();
    this.rollbacks = database.rollbacks.sum();
    this.scheduler = database.scheduler.stats();
    boolean durable = database.isDurable();
    this.flushes = new Timing(durable ? database.log().flushes.read() : Stopwatch.Reading.NONE);
    this.checkpoints = new Timing(database.checkpoints.read());
    this.pager = database.pager.figures();
    this.logBytes = durable ? database.log().segmentBytes() : 0;
    this.fileBytes = database.fileBytes();
    this.cacheMisses = database.pager.pageReads.sum();
    this.cacheEvictions = database.pager.evictions.sum();
  }

  /** {@return whether the store takes transactions} */
  public Health health() {
    return health;
  }

  /** {@return what made the store fail, or nothing unless it is {@link Health#FAILED}} */
  public Optional<Throwable> failure() {
    return Optional.ofNullable(failure);
  }

  /**
   * {@return the transactions that committed, whether or not they changed anything} Each counts
   * before its flush. A query outside a body is no transaction.
   */
  public long commits() {
    return commits;
  }

  /** {@return the transactions that had their turn, and threw or broke a constraint} */
  public long rollbacks() {
    return rollbacks;
  }

  /** {@return the transactions that found a conflicting one ahead} */
  public long waits() {
    return scheduler.waits();
  }

  /** {@return all the counters of the store's scheduler, such as its time-outs} */
  public Stats scheduler() {
    return scheduler;
  }

  /** {@return the writes of the log with their flushes, each of which serves a group of commits} */
  public Timing flushes() {
    return flushes;
  }

  /** {@return the checkpoints} */
  public Timing checkpoints() {
    return checkpoints;
  }

  /** {@return the pauses of all commits, for snapshots, checkpoints and eviction} */
  public Timing pauses() {
    return new Timing(pager.pauses);
  }

  /**
   * {@return the bytes logged since the last checkpoint began} It is 0 if the store is in memory or
   * read-only.
   */
  public long logBytes() {
    return logBytes;
  }

  /** {@return the size of all the store's files, with the log's, or 0 if it is in memory} */
  public long fileBytes() {
    return fileBytes;
  }

  /** {@return the heap that pages take of the cache's budget, or 0 if the store is in memory} */
  public long cacheBytes() {
    return pager.cachedBytes;
  }

  /** {@return the budget that {@link Store.Builder#memory} set, or 0 if the store is in memory} */
  public long cacheBudgetBytes() {
    return pager.budgetBytes;
  }

  /** {@return the pages that had to be read from the file} */
  public long cacheMisses() {
    return cacheMisses;
  }

  /** {@return the pages that were evicted to keep within the budget} */
  public long cacheEvictions() {
    return cacheEvictions;
  }

  /** {@return the open snapshots, with those of unread results, checkpoints and backups} */
  public int openSnapshots() {
    return pager.snapshots;
  }

  /** {@return the age of the oldest open snapshot, or zero if there is none} */
  public Duration oldestSnapshot() {
    return Duration.ofNanos(pager.oldestSnapshotNanos);
  }

  @Override
  public String toString() {
    return String.join(
        "\n",
        line("health", "%s%s", health, failure == null ? "" : ": " + failure),
        line("commits", "%,d; %,d rollbacks, %,d waits", commits, rollbacks, waits()),
        line("flushes", "%s", flushes),
        line("checkpoints", "%s", checkpoints),
        line("pauses", "%s", pauses()),
        line("files", "%,d bytes; %,d logged since the last checkpoint", fileBytes, logBytes),
        line(
            "cache",
            "%,d of %,d bytes; %,d misses, %,d evictions",
            cacheBytes(),
            cacheBudgetBytes(),
            cacheMisses,
            cacheEvictions),
        line(
            "snapshots",
            "%,d open%s",
            openSnapshots(),
            openSnapshots() == 0 ? "" : "; the oldest for " + millis(oldestSnapshot())));
  }

  private static Health healthOf(Database database) {
    if (database.isClosing()) {
      return Health.CLOSED;
    }
    return database.isReadOnly() ? Health.READ_ONLY : Health.GOOD;
  }

  private static String line(String topic, String format, Object... values) {
    return topic + " ".repeat(13 - topic.length()) + String.format(Locale.ROOT, format, values);
  }

  private static String millis(Duration time) {
    return String.format(Locale.ROOT, "%,.3f ms", time.toNanos() / 1e6);
  }

  /** How often the store did one kind of work, and how long that took. Immutable. */
  public static final class Timing {
    private final Stopwatch.Reading reading;

    private Timing(Stopwatch.Reading reading) {
      this.reading = reading;
    }

    /** {@return how many have ended, with success or not} */
    public long count() {
      return reading.count;
    }

    /** {@return the time that those took together} */
    public Duration total() {
      return Duration.ofNanos(reading.totalNanos);
    }

    /** {@return the longest of those, or zero} */
    public Duration longest() {
      return Duration.ofNanos(reading.longestNanos);
    }

    /**
     * {@return a percentile of the last 1,000, or zero if none has ended}
     *
     * @param percent from 0 to 100, such as 99
     */
    public Duration percentile(double percent) {
      if (!(percent >= 0 && percent <= 100)) {
        throw Refusal.INVALID_ARGUMENT.of("A percentile is from 0 to 100, not " + percent);
      }
      return Duration.ofNanos(reading.percentileNanos(percent));
    }

    /** {@return for how long the one in progress has run, or zero if there is none} */
    public Duration running() {
      return Duration.ofNanos(reading.runningNanos);
    }

    @Override
    public String toString() {
      String ended =
          count() == 0
              ? "0"
              : String.format(
                  Locale.ROOT,
                  "%,d; p50 %s, p99 %s, longest %s",
                  count(),
                  millis(percentile(50)),
                  millis(percentile(99)),
                  millis(longest()));
      return running().isZero() ? ended : ended + "; one running for " + millis(running());
    }
  }
}

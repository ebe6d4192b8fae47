package io.qcc.micrometer;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.qcc.api.Scheduler;
import io.qcc.api.Stats;
import io.qcc.store.Store;
import io.qcc.store.StoreStats;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * The meters of one scheduler or one store, each with the tag {@code name}. Thread-safe.
 *
 * <p>The meters refer to their source weakly, so a registry does not keep a closed store in memory.
 * Binding replaces the meters that have the same name and tag, as after a store has been reopened.
 */
public final class QccMetrics implements MeterBinder {
  private static final int[] PERCENTILES = {50, 99, 100};

  private final Consumer<MeterRegistry> binding;

  private QccMetrics(Consumer<MeterRegistry> binding) {
    this.binding = binding;
  }

  /**
   * {@return the meters {@code qcc.scheduler.*} of a scheduler}
   *
   * @param scheduler the scheduler
   * @param name tells it from the other schedulers and stores of a registry
   */
  public static QccMetrics of(Scheduler scheduler, String name) {
    Objects.requireNonNull(scheduler, "scheduler");
    Tags tags = Tags.of("name", Objects.requireNonNull(name, "name"));
    return new QccMetrics(
        registry -> bindScheduler(new Meters<>(registry, tags, scheduler, Scheduler::stats)));
  }

  /**
   * {@return the meters {@code qcc.store.*} of a store, and those of its scheduler}
   *
   * @param store the store
   * @param name tells it from the other schedulers and stores of a registry
   */
  public static QccMetrics of(Store store, String name) {
    Objects.requireNonNull(store, "store");
    Tags tags = Tags.of("name", Objects.requireNonNull(name, "name"));
    return new QccMetrics(registry -> bindStore(new Meters<>(registry, tags, store, Store::stats)));
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    binding.accept(Objects.requireNonNull(registry, "registry"));
  }

  private static void bindScheduler(Meters<?, Stats> meters) {
    meters.counter("qcc.scheduler.transactions", "Turns that came", Stats::transactions);
    meters.counter("qcc.scheduler.waits", "Transactions that met a conflict", Stats::waits);
    meters.counter("qcc.scheduler.overtakes", "Passings of a younger waiter", Stats::overtakes);
    meters.counter("qcc.scheduler.timeouts", "Waits whose time ran out", Stats::timeouts);
    meters.counter("qcc.scheduler.interrupts", "Waits that were interrupted", Stats::interrupts);
    meters.counter("qcc.scheduler.holdbacks", "Delays before crowded queues", Stats::holdBacks);
  }

  private static void bindStore(Meters<Store, StoreStats> meters) {
    bindScheduler(meters.map(StoreStats::scheduler));
    for (StoreStats.Health health : StoreStats.Health.values()) {
      meters
          .tagged("state", health.name().toLowerCase(Locale.ROOT))
          .gauge("qcc.store.health", "1 in this state", stats -> stats.health() == health ? 1 : 0);
    }
    meters.counter("qcc.store.commits", "Transactions that committed", StoreStats::commits);
    meters.counter("qcc.store.rollbacks", "Transactions that rolled back", StoreStats::rollbacks);
    bindTiming(meters.map(StoreStats::flushes), "qcc.store.flushes", "Flushes of the log");
    bindTiming(meters.map(StoreStats::checkpoints), "qcc.store.checkpoints", "Checkpoints");
    bindTiming(meters.map(StoreStats::pauses), "qcc.store.pauses", "Pauses of all commits");
    meters.bytes("qcc.store.log.size", "Logged since the last checkpoint", StoreStats::logBytes);
    meters.bytes("qcc.store.files.size", "All the store's files", StoreStats::fileBytes);
    meters.bytes("qcc.store.cache.size", "Pages in memory", StoreStats::cacheBytes);
    meters.bytes("qcc.store.cache.budget", "The room for pages", StoreStats::cacheBudgetBytes);
    meters.counter("qcc.store.cache.misses", "Pages read from the file", StoreStats::cacheMisses);
    meters.counter("qcc.store.cache.evictions", "Pages evicted", StoreStats::cacheEvictions);
    meters.gauge("qcc.store.snapshots.open", "Open snapshots", StoreStats::openSnapshots);
    meters.time("qcc.store.snapshots.oldest", "The oldest one's age", StoreStats::oldestSnapshot);
  }

  private static void bindTiming(Meters<?, StoreStats.Timing> meters, String name, String what) {
    meters.timer(name, what, StoreStats.Timing::count, StoreStats.Timing::total);
    meters.time(name + ".running", what + ": the one in progress", StoreStats.Timing::running);
    for (int percent : PERCENTILES) {
      meters
          .tagged("percentile", Integer.toString(percent))
          .time(name + ".recent", what + ": the last 1,000", timing -> timing.percentile(percent));
    }
  }
}

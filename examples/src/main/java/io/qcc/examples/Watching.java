package io.qcc.examples;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.qcc.micrometer.QccMetrics;
import io.qcc.store.Store;
import io.qcc.store.StoreStats;
import java.time.Duration;

/** Checks a store's health, and shows its figures to Micrometer. */
final class Watching {
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private Watching() {}

  public static void main(String[] args) {
    MeterRegistry registry = new SimpleMeterRegistry();
    try (Store store = Store.inMemory()) {
      QccMetrics.of(store, "wallet").bindTo(registry);

      store.execute("create table accounts (id integer primary key)");
      store.execute("insert into accounts values (1)");
      long commits = (long) registry.get("qcc.store.commits").functionCounter().count();
      System.out.println(commits + " commits; healthy: " + isHealthy(store));
    }
  }

  private static boolean isHealthy(Store store) {
    StoreStats stats = store.stats();
    return stats.health() == StoreStats.Health.GOOD
        && stats.flushes().running().compareTo(PATIENCE) < 0
        && stats.pauses().running().compareTo(PATIENCE) < 0;
  }
}

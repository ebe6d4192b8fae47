package io.qcc.examples;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.qcc.micrometer.QccMetrics;
import io.qcc.store.Store;
import io.qcc.store.StoreStats;
import java.time.Duration;

/** Checks a store's health, and shows its figures to Micrometer. */
final class Watching {
  private Watching() {}

  public static void main(String[] args) {
    MeterRegistry registry = new SimpleMeterRegistry();
    try (Store store = Store.inMemory()) {
      publishMeters(store, registry);

      store.execute("create table accounts (id integer primary key)");
      store.execute("insert into accounts values (1)");
      long commits = (long) registry.get("qcc.store.commits").functionCounter().count();
      System.out.println(commits + " commits; healthy: " + isHealthy(store));
    }
  }

  static void publishMeters(Store store, MeterRegistry registry) {
    QccMetrics.of(store, "wallet").bindTo(registry);
  }

  static boolean isHealthy(Store store) {
    Duration patience = Duration.ofSeconds(10);
    StoreStats stats = store.stats();
    return stats.health() == StoreStats.Health.GOOD
        && stats.flushes().running().compareTo(patience) < 0
        && stats.pauses().running().compareTo(patience) < 0;
  }
}

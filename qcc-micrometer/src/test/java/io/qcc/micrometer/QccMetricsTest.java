package io.qcc.micrometer;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.qcc.api.Keys;
import io.qcc.api.Scheduler;
import io.qcc.engine.Qcc;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.store.StoreStats;
import io.qcc.store.failure.DuplicateKeyException;
import io.qcc.testing.Eventually;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class QccMetricsTest {
  private final MeterRegistry registry = new SimpleMeterRegistry();

  @Test
  void schedulersAreToldApartByName() {
    try (Scheduler busy = Qcc.create();
        Scheduler idle = Qcc.create()) {
      QccMetrics.of(busy, "busy").bindTo(registry);
      QccMetrics.of(idle, "idle").bindTo(registry);
      busy.run(Keys.writing(1), () -> {});
      busy.run(Keys.writing(2), () -> {});

      assertThat(valueOf("qcc.scheduler.transactions", "name", "busy")).isEqualTo(2);
      assertThat(valueOf("qcc.scheduler.transactions", "name", "idle")).isZero();
    }
  }

  @Test
  void aStoresMetersFollowItsFigures(@TempDir Path folder) throws IOException {
    try (Store store = Store.builder().memory(2 << 20).open(folder)) {
      QccMetrics.of(store, "wallet").bindTo(registry);
      store.execute("create table t (id int primary key)");
      store.execute("insert into t values (1)");
      assertThatThrownBy(() -> store.execute("insert into t values (1)"))
          .isInstanceOf(DuplicateKeyException.class);

      try (Snapshot unused = store.snapshot()) {
        StoreStats stats = store.stats();
        assertThat(valueOf("qcc.store.commits")).isEqualTo(2);
        assertThat(valueOf("qcc.store.rollbacks")).isOne();
        assertThat(valueOf("qcc.scheduler.transactions")).isEqualTo(3);
        assertThat(valueOf("qcc.store.log.size")).isPositive().isEqualTo(stats.logBytes());
        assertThat(valueOf("qcc.store.files.size")).isPositive().isEqualTo(stats.fileBytes());
        assertThat(valueOf("qcc.store.cache.budget")).isEqualTo(2 << 20);
        assertThat(valueOf("qcc.store.snapshots.open")).isOne();
        assertThat(valueOf("qcc.store.snapshots.oldest")).isPositive();
        FunctionTimer flushes = registry.get("qcc.store.flushes").functionTimer();
        assertThat(flushes.count()).isPositive().isEqualTo(stats.flushes().count());
        assertThat(flushes.totalTime(NANOSECONDS))
            .isCloseTo(stats.flushes().total().toNanos(), withinPercentage(0.1));
        assertThat(valueOf("qcc.store.flushes.recent", "percentile", "100"))
            .isCloseTo(stats.flushes().longest().toNanos() / 1e9, withinPercentage(0.1));
      }
    }
  }

  @Test
  void aReopenedStoreReplacesTheMetersOfTheOld() {
    CompositeMeterRegistry all = new CompositeMeterRegistry().add(registry);
    all.config().commonTags("region", "north");
    Store old = Store.inMemory();
    QccMetrics.of(old, "wallet").bindTo(all);
    int meters = registry.getMeters().size();
    old.close();
    assertThat(valueOf("qcc.store.health", "state", "good")).isZero();
    assertThat(valueOf("qcc.store.health", "state", "closed")).isOne();

    try (Store reopened = Store.inMemory()) {
      QccMetrics.of(reopened, "wallet").bindTo(all);
      reopened.execute("create table t (n int)");

      assertThat(valueOf("qcc.store.health", "state", "good")).isOne();
      assertThat(valueOf("qcc.store.commits")).isOne();
      assertThat(registry.getMeters()).hasSize(meters);
    }
  }

  @Test
  void aRegistryDoesNotKeepAStore() {
    Eventually.collected(boundAndClosed());

    assertThat(valueOf("qcc.store.files.size")).isNaN();
  }

  @Test
  void theManualListsEveryMeter() throws IOException {
    boundAndClosed();
    String page = Files.readString(Path.of("..", "docs", "monitoring.md"));
    Set<String> listed =
        Pattern.compile("`(qcc\\.(?:store|scheduler)\\.[a-z.]+)`")
            .matcher(page)
            .results()
            .map(name -> name.group(1))
            .collect(Collectors.toSet());

    assertThat(
            registry.getMeters().stream()
                .map(meter -> meter.getId().getName().replaceAll("\\.(recent|running)$", "")))
        .hasSameElementsAs(List.copyOf(listed));
  }

  private WeakReference<Store> boundAndClosed() {
    try (Store store = Store.inMemory()) {
      QccMetrics.of(store, "gone").bindTo(registry);
      return new WeakReference<>(store);
    }
  }

  private double valueOf(String name, String... tags) {
    return registry.get(name).tags(tags).meter().measure().iterator().next().getValue();
  }
}

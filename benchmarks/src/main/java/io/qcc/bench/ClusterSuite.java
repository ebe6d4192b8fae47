package io.qcc.bench;

import io.qcc.bench.cluster.Clusters;
import io.qcc.bench.compare.Comparison;
import io.qcc.bench.compare.Contender;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** The comparisons of a cluster of three nodes. */
final class ClusterSuite {
  private static final int HOT = 10;
  private static final int SPREAD = 10_000;
  private static final int CALLERS = 64;
  private static final int IN_FLIGHT = 8192;
  private static final int MAX_CONNECTIONS = 128;
  private static final Duration MAX_PAUSE = Duration.ofSeconds(3);

  private final Clusters clusters;
  private final @Nullable Path postgres;

  /**
   * @param postgres a folder of its binaries, or null to leave that peer out
   */
  ClusterSuite(Clusters clusters, @Nullable Path postgres) {
    this.clusters = clusters;
    this.postgres = postgres;
  }

  List<Comparison> comparisons() {
    List<Comparison> all = new ArrayList<>();
    // This is first, so that QCC's JVMs are no warmer than the peer's.
    all.add(
        new Comparison(
                "cluster-latency", "transfer on three nodes; callers: 1", clusters.blocking(HOT, 1))
            .against(clusters.bareRatis())
            .withMedianAtMost(1.5));
    for (int accounts : new int[] {HOT, SPREAD}) {
      Contender qcc = clusters.blocking(accounts, CALLERS);
      double target = accounts == HOT ? 3 : Double.NaN;
      all.add(transfer("blocking", "callers: " + CALLERS, qcc, accounts, CALLERS, target));
    }
    for (int accounts : new int[] {HOT, SPREAD}) {
      Contender qcc = clusters.asynchronous(accounts, IN_FLIGHT);
      all.add(transfer("async", "in flight: " + IN_FLIGHT, qcc, accounts, MAX_CONNECTIONS, 10));
    }
    List<Duration> pauses = new ArrayList<>();
    all.add(
        new Comparison(
                "cluster-failover",
                "from kill -9 of the leader to the next acknowledgement",
                clusters.failOver(HOT, CALLERS, pauses::add))
            .noting(() -> describe(pauses)));
    return all;
  }

  private Comparison transfer(
      String mode, String load, Contender qcc, int accounts, int maxConnections, double target) {
    Comparison comparison =
        new Comparison(
            "cluster-" + mode + "-" + accounts,
            "transfer among " + accounts + " accounts on three nodes; " + load,
            qcc);
    if (postgres == null) {
      return comparison;
    }
    AtomicInteger connections = new AtomicInteger();
    return comparison
        .against(clusters.postgres(postgres, accounts, maxConnections, connections::set), target)
        .noting(() -> "PostgreSQL was fastest with " + connections + " connections");
  }

  private static String describe(List<Duration> pauses) {
    List<Long> millis = pauses.stream().map(Duration::toMillis).sorted().toList();
    return String.format(
        Locale.ROOT,
        "%s ms, each at most %d %s",
        millis,
        MAX_PAUSE.toMillis(),
        millis.get(millis.size() - 1) <= MAX_PAUSE.toMillis() ? "met" : "MISSED");
  }
}

package io.qcc.sim.cluster;

import io.qcc.cluster.ClusterClient;
import io.qcc.cluster.ClusterStatus;
import io.qcc.cluster.ClusterUnavailableException;
import io.qcc.sim.workload.Faults;
import io.qcc.sim.workload.Workload;
import io.qcc.store.ProcedureCall;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Transfers among the accounts of a cluster, whose leaders may be killed meanwhile. */
public final class ClusterTransfers implements Workload {
  public static final int MAX_ACCOUNTS = 1_000_000;

  private static final int ACCOUNTS_PER_CALL = 5000;
  private static final int MAX_AMOUNT = 100;

  /** A call with no answer for this long ends the run, so no outcome is ever left unknown. */
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  private final LocalCluster cluster;
  private final ClusterClient client;
  private final int accounts;
  private final @Nullable Duration killEvery;
  private final Acknowledgements acknowledged;
  private final Faults ofKiller = new Faults();
  private final LeaderKiller killer;

  /** Opens the accounts. With an interval, the kills start when the warm-up ends. */
  public ClusterTransfers(LocalCluster cluster, int accounts, @Nullable Duration killEvery) {
    this.cluster = cluster;
    this.accounts = accounts;
    this.killEvery = killEvery;
    this.acknowledged = new Acknowledgements(accounts);
    this.client = ClusterClient.builder(cluster.addresses()).timeout(PATIENCE).connect();
    this.killer = new LeaderKiller(cluster, client, ofKiller);
    try {
      call(ProcedureCall.sql(Bank.CREATE_TABLE));
      for (int first = 0; first < accounts; first += ACCOUNTS_PER_CALL) {
        call(Bank.open(first, Math.min(accounts, first + ACCOUNTS_PER_CALL)));
      }
    } catch (RuntimeException e) {
      client.close();
      throw e;
    }
  }

  @Override
  public Runnable newClient(RandomGenerator random) {
    return () -> {
      int from = random.nextInt(accounts);
      int to = random.nextInt(accounts);
      long sentNanos = System.nanoTime();
      long moved = (Long) call(Bank.transfer(from, to, 1L + random.nextInt(MAX_AMOUNT)));
      killer.pauses.onAcknowledgement(sentNanos, System.nanoTime());
      acknowledged.add(from, to, moved);
    };
  }

  @Override
  public void resetStatistics() {
    if (killEvery != null) {
      killer.start(killEvery);
    }
  }

  @Override
  public Map<String, Long> counts() {
    return Map.of("kills", (long) killer.kills());
  }

  /** Returns the pause after each kill. One that the end of the run has cut short is left out. */
  public List<Duration> pauses() {
    return killer.pauses.ended();
  }

  @Override
  public void validate(Faults faults) {
    try {
      killer.stop();
      ofKiller.named().forEach(faults::add);
      acknowledged.check(allAccounts().iterator(), faults);
      checkDigests(faults);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("The validation was interrupted", e);
    }
  }

  @Override
  public void close() {
    killer.abandon();
    client.close();
  }

  private Object call(ProcedureCall call) {
    try {
      return Objects.requireNonNull(client.call(call));
    } catch (ClusterUnavailableException e) {
      throw new IllegalStateException(
          Stream.concat(Stream.of(e.getMessage()), cluster.stoppedNodes().stream())
              .collect(Collectors.joining("; ")),
          e);
    }
  }

  private Stream<List<@Nullable Object>> allAccounts() {
    return IntStream.iterate(0, first -> first < accounts, first -> first + ACCOUNTS_PER_CALL)
        .mapToObj(
            first ->
                client.query(
                    "select id, balance, transfers from accounts where id >= ? and id < ?",
                    first,
                    first + ACCOUNTS_PER_CALL))
        .flatMap(result -> result.toList().stream());
  }

  /** The last victim may still be catching up, so this waits for a digest from every node. */
  private void checkDigests(Faults faults) throws InterruptedException {
    long start = System.nanoTime();
    ClusterStatus status = client.status();
    while (!hasAllDigests(status)
        && cluster.stoppedNodes().isEmpty()
        && System.nanoTime() - start < PATIENCE.toNanos()) {
      Thread.sleep(100);
      status = client.status();
    }
    cluster.stoppedNodes().forEach(faults::add);
    if (!hasAllDigests(status)
        || status.nodes().stream().map(ClusterStatus.Node::digest).distinct().count() != 1) {
      faults.add("the nodes do not have one digest: " + status.nodes());
    }
  }

  private boolean hasAllDigests(ClusterStatus status) {
    return status.nodes().stream().filter(node -> !node.digest().isEmpty()).count()
        == cluster.addresses().size();
  }
}

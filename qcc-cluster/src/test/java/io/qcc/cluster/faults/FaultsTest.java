package io.qcc.cluster.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.cluster.ClusterStatus;
import io.qcc.cluster.Trap;
import io.qcc.cluster.faults.Nemesis.Fault;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Checks the history of clients, while nodes that are real processes meet faults. */
@Tag("slow")
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "It pauses processes by signals")
@Timeout(value = 10, unit = TimeUnit.MINUTES)
class FaultsTest {
  private static final String ROUNDS = "qcc.faultRounds";
  private static final int MAX_STAGINGS = 4;

  private final long seed = Long.getLong("qcc.seed", System.nanoTime());
  private final Random random = new Random(seed);

  @TempDir Path folder;

  private interface Script {
    void run(Nemesis nemesis) throws Exception;
  }

  @Test
  void eachKindOfFaultOnce() throws Exception {
    List<Anomaly> anomalies =
        run(
            Trap.NONE,
            nemesis -> {
              for (Fault fault : EnumSet.range(Fault.KILL_LEADER, Fault.REPLACE_LEADER)) {
                nemesis.cause(fault);
              }
            });
    assertThat(anomalies).as("with seed %d", seed).isEmpty();
  }

  @Test
  @EnabledIfSystemProperty(named = ROUNDS, matches = "\\d+")
  @Timeout(value = 2, unit = TimeUnit.HOURS)
  void roundsOfFaultsInRandomOrder() throws Exception {
    List<Fault> faults = new ArrayList<>();
    Collections.nCopies(Integer.getInteger(ROUNDS), List.of(Fault.values()))
        .forEach(faults::addAll);
    Collections.shuffle(faults, random);
    List<Anomaly> anomalies =
        run(
            Trap.NONE,
            nemesis -> {
              for (Fault fault : faults) {
                nemesis.cause(fault);
              }
            });
    assertThat(anomalies).as("with seed %d", seed).isEmpty();
  }

  @Test
  @EnabledIfSystemProperty(named = ROUNDS, matches = "\\d+")
  @Timeout(value = 30, unit = TimeUnit.MINUTES)
  void aSnapshotOf200MegabytesIsSentWhileTheOthersGoOn() throws Exception {
    List<Anomaly> anomalies =
        run(
            Trap.NONE,
            nemesis -> {
              nemesis.sendSnapshot(200_000_000);
              nemesis.cause(Fault.KILL_ALL);
            });
    assertThat(anomalies).as("with seed %d", seed).isEmpty();
  }

  @Test
  void catchesReadsThatDoNotWaitForWhatWasSubmitted() throws Exception {
    List<Anomaly> anomalies = spring(Trap.STALE_READS, Fault.WIPE_FOLLOWER);
    assertThat(anomalies).extracting(Anomaly::kind).containsExactly(Anomaly.Kind.CYCLE);
  }

  @Test
  void catchesRetriesThatTheStoreDoesNotRemember() throws Exception {
    List<Anomaly> anomalies = spring(Trap.FORGOTTEN_RETRIES, Fault.LOSE_REPLIES);
    assertThat(anomalies).extracting(Anomaly::kind).contains(Anomaly.Kind.DUPLICATE);
  }

  /** The fault stages the anomaly, but an election on a busy machine can spoil a run. */
  private List<Anomaly> spring(Trap trap, Fault fault) throws Exception {
    List<Anomaly> anomalies = List.of();
    for (int runs = 0; runs < MAX_STAGINGS && anomalies.isEmpty(); runs++) {
      anomalies = run(trap, nemesis -> nemesis.cause(fault));
    }
    return anomalies;
  }

  private List<Anomaly> run(Trap trap, Script script) throws Exception {
    System.out.println("Faults with -Dqcc.seed=" + seed);
    try (ProcessCluster cluster = new ProcessCluster(folder, trap)) {
      cluster.start(cluster.members());
      try (Clients clients = new Clients(cluster, random.nextLong())) {
        clients.awaitProgress(20);
        // A sound node waits out the lag, and a faulty one must have the time to answer wrongly.
        Duration lag = Duration.ofSeconds(trap == Trap.NONE ? 2 : 60);
        script.run(new Nemesis(cluster, clients, random, lag));
        List<Anomaly> anomalies = clients.finish();

        List<ClusterStatus.Node> nodes = cluster.awaitDigests();
        assertThat(nodes)
            .extracting(ClusterStatus.Node::id)
            .containsExactlyInAnyOrderElementsOf(cluster.members());
        assertThat(nodes)
            .extracting(ClusterStatus.Node::digest)
            .containsOnly(nodes.get(0).digest());
        return anomalies;
      }
    }
  }
}

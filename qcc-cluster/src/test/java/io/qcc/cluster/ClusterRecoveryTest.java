package io.qcc.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.cluster.ClusterStatus.Role;
import io.qcc.store.ProcedureCall;
import io.qcc.testing.Eventually;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class ClusterRecoveryTest {
  @TempDir Path root;

  @Test
  void callsInFlightAreAppliedOnceWhenTheLeaderStops() throws IOException {
    try (LocalCluster cluster = new LocalCluster(root, 3);
        ClusterClient client = cluster.client().connect()) {
      cluster.startAll(node -> node);
      client.execute("create table t (n integer)");
      ClusterNode leader = cluster.nodes.get(LocalCluster.any(client, Role.LEADER));
      CompletableFuture<Void> closed = CompletableFuture.runAsync(leader::close);
      List<CompletableFuture<Object>> calls = new ArrayList<>();
      while (!closed.isDone() || calls.size() < 100) {
        calls.add(client.callAsync(ProcedureCall.sql("insert into t values (?)", calls.size())));
        Threads.sleep(1_000_000);
      }
      calls.forEach(CompletableFuture::join);

      assertThat(client.query("select count(*), count(distinct n) from t").toList())
          .containsExactly(List.of((long) calls.size(), (long) calls.size()));
      assertThat(client.status().nodes()).filteredOn(n -> n.role() == Role.DOWN).hasSize(1);
    }
  }

  @Test
  void aLaggingNodeIsSentASnapshotAndAllRestartFromTheirs() throws IOException {
    try (LocalCluster cluster = new LocalCluster(root, 3);
        ClusterClient client = cluster.client().connect()) {
      cluster.startAll(node -> node.snapshotEvery(10));
      client.execute("create table t (text varchar)");
      String lagging = LocalCluster.any(client, Role.FOLLOWER);
      cluster.stop(lagging);
      insert(client, 60);
      for (String id : cluster.nodes.keySet()) {
        Path log = cluster.folder(id).resolve("raft/" + RatisSettings.GROUP.getUuid() + "/current");
        Eventually.until(
            "the log's start is purged",
            () -> Stream.of(log.toFile().list()).noneMatch(name -> name.startsWith("log_0-")));
      }
      cluster.start(lagging, node -> node);
      LocalCluster.awaitAgreement(client, 3);

      cluster.close();
      Folders.delete(cluster.folder("n1").resolve("store"));
      cluster.startAll(node -> node);
      assertThat(client.query("select count(*) from t").toList()).containsExactly(List.of(60L));
      LocalCluster.awaitAgreement(client, 3);
    }
  }

  @Test
  void aWipedNodeIsRefusedUntilItIsReplaced() throws IOException {
    try (LocalCluster cluster = new LocalCluster(root, 3);
        ClusterClient client = cluster.client().connect()) {
      cluster.startAll(node -> node.snapshotEvery(10));
      client.execute("create table t (text varchar)");
      insert(client, 30);
      String wiped = LocalCluster.any(client, Role.FOLLOWER);
      cluster.stop(wiped);
      Folders.delete(cluster.folder(wiped).resolve("raft"));
      Folders.delete(cluster.folder(wiped).resolve("store"));
      assertThatThrownBy(() -> cluster.start(wiped, node -> node))
          .hasMessageContaining("has lost its log");
      Folders.delete(cluster.folder(wiped));
      assertThatThrownBy(() -> cluster.start(wiped, node -> node))
          .hasMessageContaining("has lost its log");

      assertThat(client.removeNode(wiped)).isTrue();
      LocalCluster.awaitAgreement(client, 2);
      cluster.start(wiped, ClusterNode.Builder::join);
      client.addNode(wiped, cluster.peers.get(wiped));
      client.addNode(wiped, cluster.peers.get(wiped));
      LocalCluster.awaitAgreement(client, 3);

      client.removeNode(LocalCluster.any(client, Role.LEADER));
      insert(client, 1);
      LocalCluster.awaitAgreement(client, 2);
    }
  }

  @Test
  void withNoQuorumACallFailsAndIsAppliedOnlyIfItsOutcomeWasUnknown() throws IOException {
    try (LocalCluster cluster = new LocalCluster(root, 2);
        ClusterClient client = cluster.client().connect();
        ClusterClient hasty = cluster.client().timeout(Duration.ofMillis(500)).connect()) {
      cluster.startAll(node -> node);
      client.execute("create table t (n integer)");
      String follower = LocalCluster.any(client, Role.FOLLOWER);
      client.query("select 1");
      cluster.stop(follower);
      // Ratis alone would answer this, since a majority has confirmed its commit index before.
      assertThatThrownBy(() -> hasty.query("select 1"))
          .isInstanceOf(ClusterUnavailableException.class);
      long attempt = 0;
      while (failureOf(hasty, attempt).isOutcomeUnknown()) {
        attempt++;
      }

      cluster.start(follower, node -> node);
      assertThat(client.query("select n from t where n = ?", attempt).toList()).isEmpty();
    }
  }

  private static ClusterUnavailableException failureOf(ClusterClient client, long n) {
    try {
      client.execute("insert into t values (?)", n);
    } catch (ClusterUnavailableException e) {
      return e;
    }
    throw new AssertionError("A call was acknowledged with no quorum");
  }

  private static void insert(ClusterClient client, int rows) {
    for (int i = 0; i < rows; i++) {
      client.execute("insert into t values (?)", "x".repeat(1000) + i);
    }
  }
}

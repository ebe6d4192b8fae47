package io.qcc.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.Procedure;
import io.qcc.store.ProcedureCall;
import io.qcc.store.Procedures;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.store.failure.CallFailedException;
import io.qcc.testing.Eventually;
import io.qcc.testing.Loopback;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.grpc.GrpcConfigKeys;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClusterNodeTest {
  @TempDir Path root;

  @Test
  void offLoopbackItNeedsTlsOrToBeMarkedInsecure() throws IOException {
    // The test holds the port, so that even a node that lacked the check could bind nothing.
    try (ServerSocket held = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      InetSocketAddress own = (InetSocketAddress) held.getLocalSocketAddress();
      ClusterNode.Builder node =
          ClusterNode.builder(root, "n1", Map.of("n1", own))
              .listenOn(new InetSocketAddress(own.getPort()));

      assertThatThrownBy(node::start)
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContaining("mutual TLS");
    }
    assertThat(root).isEmptyDirectory();
  }

  @Test
  void everyListenerIsGivenTheHost() {
    RaftProperties settings = RatisSettings.ofNode(root, new InetSocketAddress("127.0.0.1", 7), 1);

    assertThat(
            List.of(
                GrpcConfigKeys.Server.host(settings),
                GrpcConfigKeys.Client.host(settings),
                GrpcConfigKeys.Admin.host(settings)))
        .containsOnly("127.0.0.1");
  }

  @Test
  void aTakenPortOrAForeignFolderIsRefusedAndNothingIsLost() throws IOException {
    try (LocalCluster cluster = new LocalCluster(root, 1);
        ClusterClient client = cluster.client().connect()) {
      InetSocketAddress address = cluster.peers.get("n1");
      try (ServerSocket taken = new ServerSocket(address.getPort(), 1, address.getAddress())) {
        assertThatThrownBy(() -> cluster.start("n1", Counter.by(1)))
            .isInstanceOf(IOException.class)
            .hasMessageContaining("in use");
      }
      ClusterNode node = cluster.start("n1", Counter.by(1));
      client.execute(Counter.TABLE);
      assertThat(client.call(Counter.next(1))).isEqualTo(1L);
      InetSocketAddress other = Loopback.freeAddress();
      assertThatThrownBy(
              () -> ClusterNode.builder(cluster.folder("n1"), "n1", Map.of("n1", other)).start())
          .isInstanceOf(IOException.class)
          .hasMessageContaining("is in use by another node");
      assertThatThrownBy(
              () -> ClusterNode.builder(cluster.folder("n1"), "n2", Map.of("n2", other)).start())
          .hasMessageContaining("belongs to node n1");
      assertThatThrownBy(() -> ClusterNode.builder(root, "n2", Map.of("n2", other)).start())
          .hasMessageContaining("is not empty");
      assertThatThrownBy(() -> client.removeNode("n1")).hasMessageContaining("last member");

      cluster.stop("n1");
      assertThat(node.stopped()).isCompleted();
      cluster.start("n1", Counter.by(1));
      assertThat(client.call(Counter.next(1))).isEqualTo(2L);
    }
  }

  @Test
  void aMistypedAddressDoesNotMixTwoClusters() throws IOException {
    try (LocalCluster ours = new LocalCluster(root.resolve("ours"), 1);
        ClusterClient client = ours.client().connect()) {
      ours.start("n1", node -> node);
      InetSocketAddress theirs = Loopback.freeAddress();
      try (ClusterNode stranger =
          ClusterNode.builder(root.resolve("theirs"), "x1", Map.of("x1", theirs)).start()) {
        Map<String, InetSocketAddress> mixed = Map.of("x1", theirs, "n3", Loopback.freeAddress());

        assertThatThrownBy(() -> client.addNode("n2", theirs))
            .hasMessageContaining("is x1, not n2");
        assertThatThrownBy(() -> client.addNode("x1", theirs))
            .hasMessageContaining("another cluster");
        assertThatThrownBy(() -> ClusterNode.builder(root.resolve("n3"), "n3", mixed).start())
            .hasMessageContaining("is in a cluster of [x1]");
        assertThat(stranger.stopped()).isNotDone();
      }
    }
  }

  @Test
  @Tag("slow")
  void aMemberIsRefusedAtAnotherAddress() throws IOException {
    try (LocalCluster cluster = new LocalCluster(root, 2);
        ClusterClient client = cluster.client().connect()) {
      cluster.startAll(node -> node);
      client.execute(Counter.TABLE);
      cluster.stop("n2");
      InetSocketAddress known = cluster.peers.put("n2", Loopback.freeAddress());

      assertThatThrownBy(() -> cluster.start("n2", node -> node))
          .hasMessageContaining("knows it at " + Addresses.format(known));
      cluster.peers.put("n2", known);
      cluster.start("n2", node -> node);
      LocalCluster.awaitAgreement(client, 2);
    }
  }

  @Test
  void withNoLeaderACallIsKnownNotToBeApplied() throws IOException {
    try (LocalCluster cluster = new LocalCluster(root, 2);
        ClusterClient client = cluster.client().timeout(Duration.ofMillis(200)).connect()) {
      cluster.start("n1", node -> node);

      assertThatThrownBy(() -> client.addNode("n2", cluster.peers.get("n2")))
          .hasMessageContaining("n2 has not answered");
      assertThatThrownBy(() -> client.call(Counter.next(1)))
          .isInstanceOfSatisfying(
              ClusterUnavailableException.class, e -> assertThat(e.isOutcomeUnknown()).isFalse());
      Eventually.until(
          "n1 has answered",
          () ->
              CompletableFuture.supplyAsync(client::status)
                  .handle(
                      (status, failure) ->
                          status != null
                              && status.nodes().stream()
                                  .map(ClusterStatus.Node::role)
                                  .toList()
                                  .equals(
                                      List.of(
                                          ClusterStatus.Role.FOLLOWER, ClusterStatus.Role.DOWN)))
                  .join());
      cluster.stop("n1");
      assertThatThrownBy(client::status).isInstanceOf(ClusterUnavailableException.class);
    }
  }

  @Test
  void aCallThatOutlastsItsTimeOutHasAnUnknownOutcome() throws IOException {
    CountDownLatch released = new CountDownLatch(1);
    Procedure slow = Counter.of(call -> Threads.await(released, Long.MAX_VALUE));
    try (LocalCluster cluster = new LocalCluster(root, 1);
        ClusterClient client = cluster.client().connect();
        ClusterClient hasty = cluster.client().timeout(Duration.ofMillis(300)).connect()) {
      cluster.start("n1", node -> node.procedures(Procedures.none().with("next", 1, slow)));
      client.execute(Counter.TABLE);
      ProcedureCall call = Counter.next(1).withRequestId("slow");
      Eventually.until(
          "a call is sent and not answered",
          () ->
              hasty
                  .callAsync(call)
                  .handle((value, e) -> ((ClusterUnavailableException) e).isOutcomeUnknown())
                  .join());

      released.countDown();
      assertThat(client.call(call)).isEqualTo(true);
    }
  }

  @Test
  void aBackupOpensAsAStore() throws IOException {
    try (LocalCluster cluster = new LocalCluster(root, 1);
        ClusterClient client = cluster.client().connect()) {
      ClusterNode node = cluster.start("n1", Counter.by(5));
      client.execute(Counter.TABLE);
      client.call(Counter.next(1));
      try (Snapshot snapshot = node.snapshot()) {
        snapshot.backUp(root.resolve("backup"));
      }
    }
    try (Store backup = Store.open(root.resolve("backup"))) {
      assertThat(backup.execute("select n from counters").toList()).containsExactly(List.of(5L));
    }
  }

  @Test
  @Tag("slow")
  void manyBytesBringASnapshotAndTooLargeAResultFails() throws IOException {
    try (LocalCluster cluster = new LocalCluster(root, 1);
        ClusterClient client = cluster.client().connect()) {
      cluster.start("n1", node -> node.memory(256 << 20).insecure());
      client.execute("create table t (text varchar)");
      for (int i = 0; i < 280; i++) {
        client.execute("insert into t values (?)", i + "x".repeat(250_000));
      }
      Path snapshots =
          cluster.folder("n1").resolve("raft/" + RatisSettings.GROUP.getUuid() + "/sm");
      Eventually.until("there is a snapshot", () -> snapshots.toFile().list().length == 1);

      assertThatThrownBy(() -> client.query("select * from t"))
          .isInstanceOfSatisfying(
              CallFailedException.class, e -> assertThat(e.sqlState()).startsWith("54"));
      assertThat(client.query("select * from t limit 20").toList()).hasSize(20);
    }
  }

  @Test
  void addressesAreParsedOrRefused() {
    assertThat(ClusterClient.parseUrl("qcc://127.0.0.1:1, [::1]:65535"))
        .containsExactly(
            new InetSocketAddress("127.0.0.1", 1), new InetSocketAddress("::1", 65535));
    for (String url :
        List.of(
            "127.0.0.1:1", "qcc://", "qcc://127.0.0.1", "qcc://127.0.0.1:0", "qcc://[::1]:1,")) {
      assertThatThrownBy(() -> ClusterClient.parseUrl(url))
          .isInstanceOf(IllegalArgumentException.class);
    }
  }
}

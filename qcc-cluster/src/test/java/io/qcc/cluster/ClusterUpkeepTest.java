package io.qcc.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.testing.Eventually;
import io.qcc.testing.Loopback;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.ratis.protocol.RaftPeer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Snapshots on request, the disk's space, and changes of members. */
@Tag("slow")
class ClusterUpkeepTest {
  @TempDir Path root;

  @Test
  void afterSnapshotsNoNodeNeedsAnOldProcedure() throws IOException {
    try (LocalCluster cluster = new LocalCluster(root, 2);
        ClusterClient client = cluster.client().connect()) {
      cluster.startAll(Counter.by(7));
      client.execute(Counter.TABLE);
      client.call(Counter.next(1));

      client.takeSnapshots();

      cluster.close();
      for (String id : cluster.peers.keySet()) {
        Folders.delete(cluster.folder(id).resolve("store"));
      }
      cluster.startAll(node -> node);
      cluster.peers.put("n3", Loopback.freeAddress());
      cluster.start("n3", ClusterNode.Builder::join);
      client.addNode("n3", cluster.peers.get("n3"));
      LocalCluster.awaitAgreement(client, 3);
      assertThat(client.query("select n from counters").toList()).containsExactly(List.of(7L));
    }
  }

  @Test
  void aMemberThatTakesNoSnapshotIsNamed() throws IOException {
    try (LocalCluster cluster = new LocalCluster(root, 3);
        ClusterClient hasty = cluster.client().timeout(Duration.ofSeconds(2)).connect()) {
      cluster.start("n1", node -> node);
      cluster.start("n2", node -> node);

      Eventually.until(
          "n3 is said to lack a snapshot",
          () -> failureOf(hasty::takeSnapshots).getMessage().matches(".*n3 within.*may be yet"));
    }
  }

  @Test
  void aSnapshotGivesTheSpaceOfADroppedTableBack() throws IOException {
    try (LocalCluster cluster = new LocalCluster(root, 1);
        ClusterClient client = cluster.client().connect()) {
      cluster.start("n1", node -> node);
      client.execute("create table t (text varchar)");
      for (int i = 0; i < 80; i++) {
        client.execute("insert into t values (?)", i + "x".repeat(250_000));
      }
      cluster.stop("n1");
      cluster.start("n1", node -> node);
      Path store = cluster.folder("n1").resolve("store");
      long full = bytesOf(store);

      client.execute("drop table t");

      Eventually.until(
          "the store has shrunk",
          () -> {
            client.takeSnapshots();
            return bytesOf(store) < full / 2;
          });
    }
  }

  @Test
  void aRunningNodeDeletesABrokenTransfer() throws IOException {
    try (LocalCluster cluster = new LocalCluster(root, 1);
        ClusterClient client = cluster.client().connect()) {
      cluster.start("n1", node -> node);
      Path transfer =
          cluster.folder("n1").resolve("raft/" + RatisSettings.GROUP.getUuid() + "/tmp/snapshot-x");
      Files.createDirectories(transfer.resolve("1_1"));
      client.execute(Counter.TABLE);

      Eventually.until("the transfer is deleted", () -> !Files.exists(transfer));
    }
  }

  /** Any step that took a time-out of its own would take an hour. */
  @Test
  void allStepsOfAddingANodeShareOneDeadline() throws IOException {
    try (BareNode leader = BareNode.alone(root.resolve("n1"));
        BareNode joiner = BareNode.idle(root.resolve("n2"));
        Router router = new Router(List.of(leader.peer.getAddress()), null, Duration.ofHours(1))) {
      ClusterAdmin admin = new ClusterAdmin(router);
      RaftPeer added = Addresses.peer("n2", joiner.peer.getAddress());
      assertThat(admin.status().nodes()).hasSize(1);

      // Ratis changes the members under this lock, so its reply never comes.
      synchronized (leader.division) {
        Eventually.until(
            "a change is sent and given up",
            () ->
                failureOf(() -> admin.add(added, System.nanoTime() + TimeUnit.SECONDS.toNanos(1)))
                    .isOutcomeUnknown());
      }
    }
  }

  private static ClusterUnavailableException failureOf(Runnable request) {
    try {
      request.run();
    } catch (ClusterUnavailableException e) {
      return e;
    }
    throw new AssertionError("The request has succeeded");
  }

  private static long bytesOf(Path folder) {
    return Stream.of(folder.toFile().listFiles()).mapToLong(File::length).sum();
  }
}

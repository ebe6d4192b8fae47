package io.qcc.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.testing.Eventually;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class DigestsTest {
  @TempDir Path root;

  @Test
  void anIdleClusterGoesOnComparingWhileAMemberMissesIt() throws IOException {
    try (LocalCluster cluster = new LocalCluster(root, 3);
        ClusterClient client = cluster.client().connect();
        NodeLinks links = new NodeLinks(null, Duration.ofMinutes(1))) {
      for (String id : List.of("n1", "n2")) {
        cluster.start(id, node -> node.digestEvery(Duration.ofMillis(50)));
      }
      client.execute(Counter.TABLE);
      NodeLink link = links.to(Addresses.format(cluster.peers.get("n1")));
      long idleFrom = link.freshInfo().join().position();

      // With no calls, only comparisons move the position.
      Eventually.until(
          "many more have been made", () -> link.freshInfo().join().position() > idleFrom + 20);
    }
  }

  @Test
  void onceAllAgreeOnlyACallCallsForAnotherComparison() throws IOException {
    try (BareNode node = BareNode.alone(root);
        ClusterClient client =
            ClusterClient.builder(List.of(Addresses.parse(node.peer.getAddress()))).connect()) {
      Eventually.until(
          "the members agree",
          () -> {
            client.status();
            return !node.machine.needsDigest();
          });

      client.execute(Counter.TABLE);

      assertThat(node.machine.needsDigest()).isTrue();
    }
  }
}

package io.qcc.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** In each of these n1 and n2 are sound, and n3 starts once one of those leads. */
@Tag("slow")
class NodeStopTest {
  @TempDir Path root;

  @Test
  void aNodeThatLacksAProcedureStopsAndGoesOnOnceItHasIt() throws IOException {
    try (LocalCluster cluster = new LocalCluster(root, 3);
        ClusterClient client = startTwo(cluster, Counter.by(1))) {
      ClusterNode old = cluster.start("n3", node -> node);

      assertThatThrownBy(() -> old.stopped().join()).hasMessageContainingAll("n3", "next");
      assertThatThrownBy(old::snapshot).isInstanceOf(IllegalStateException.class);
      assertThat(client.call(Counter.next(1))).isEqualTo(2L);
      cluster.start("n3", Counter.by(1));
      LocalCluster.awaitAgreement(client, 3);
    }
  }

  @Test
  void aNodeThatDivergesStopsForGood() throws IOException {
    try (LocalCluster cluster = new LocalCluster(root, 3);
        ClusterClient client =
            startTwo(
                cluster, node -> Counter.by(1).apply(node).digestEvery(Duration.ofMillis(100)))) {
      ClusterNode wrong = cluster.start("n3", Counter.by(2));

      assertThatThrownBy(() -> wrong.stopped().join()).hasMessageContaining("n3 has diverged");
      assertThatThrownBy(() -> cluster.start("n3", Counter.by(1)))
          .hasMessageContaining("n3 has diverged");
      assertThat(client.call(Counter.next(1))).isEqualTo(2L);
    }
  }

  @Test
  void aNodeThatCannotWriteASnapshotStops() throws IOException {
    try (LocalCluster cluster = new LocalCluster(root, 3);
        ClusterClient client = startTwo(cluster, Counter.by(1))) {
      ClusterNode broken = cluster.start("n3", node -> Counter.by(1).apply(node).snapshotEvery(5));
      Path scratch = cluster.folder("n3").resolve("scratch");
      Files.delete(scratch);
      Files.createFile(scratch);
      for (int i = 0; i < 5; i++) {
        client.call(Counter.next(1));
      }

      assertThatThrownBy(() -> broken.stopped().join()).hasMessageContaining("scratch");
    }
  }

  private static ClusterClient startTwo(
      LocalCluster cluster, UnaryOperator<ClusterNode.Builder> settings) throws IOException {
    cluster.start("n1", settings);
    cluster.start("n2", settings);
    ClusterClient client = cluster.client().connect();
    client.execute(Counter.TABLE);
    client.call(Counter.next(1));
    return client;
  }
}

package io.qcc.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.Snapshot;
import io.qcc.testing.Eventually;
import io.qcc.testing.Loopback;
import io.qcc.testing.Zips;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The nodes' folders that releases wrote with {@link NodeFixture} start, with all their calls. */
class ReleasedNodeTest {
  @TempDir Path root;

  static Stream<Path> nodes() throws IOException {
    return Files.walk(Path.of("src/test/resources"))
        .filter(file -> file.getFileName().toString().matches("node-\\d+\\.zip"));
  }

  /** Without its store, the node has to read both its snapshot and its log. */
  @ParameterizedTest
  @MethodSource("nodes")
  void itStartsWithItsStoreAndWithoutIt(Path fixture) throws IOException {
    Path whole = root.resolve("whole");
    Zips.unzip(fixture, whole);
    assertStarts(fixture, whole);

    Path bare = root.resolve("bare");
    Zips.unzip(fixture, bare);
    Files.move(bare.resolve("store"), root.resolve("lost"));
    assertStarts(fixture, bare);
  }

  /** The port that the log names may be taken, so the node binds another and gets no client. */
  private static void assertStarts(Path fixture, Path folder) throws IOException {
    int port = Integer.parseInt(fixture.getFileName().toString().replaceAll("\\D", ""));
    try (ClusterNode node =
        NodeFixture.builder(folder, new InetSocketAddress("127.0.0.1", port))
            .listenOn(Loopback.freeAddress())
            .start()) {
      Eventually.until("the last call is applied", () -> counters(node).contains("[2, "));

      assertThat(counters(node)).isEqualTo("[[1, 20], [2, 10]]");
      assertThat(node.stopped()).isNotDone();
    }
  }

  private static String counters(ClusterNode node) {
    try (Snapshot snapshot = node.snapshot()) {
      return snapshot.query("select * from counters order by id").toList().toString();
    }
  }
}

package io.qcc.cluster;

import io.qcc.cluster.ClusterStatus.Role;
import io.qcc.testing.Eventually;
import io.qcc.testing.Loopback;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/** Nodes n1, n2 and so on in this JVM, on loopback. */
final class LocalCluster implements AutoCloseable {
  final Map<String, InetSocketAddress> peers = new TreeMap<>();
  final Map<String, ClusterNode> nodes = new TreeMap<>();
  private final Path root;

  LocalCluster(Path root, int size) throws IOException {
    this.root = root;
    while (peers.size() < size) {
      peers.put("n" + (peers.size() + 1), Loopback.freeAddress());
    }
  }

  Path folder(String id) {
    return root.resolve(id);
  }

  ClusterNode start(String id, UnaryOperator<ClusterNode.Builder> settings) throws IOException {
    ClusterNode node = settings.apply(ClusterNode.builder(folder(id), id, peers)).start();
    nodes.put(id, node);
    return node;
  }

  void startAll(UnaryOperator<ClusterNode.Builder> settings) throws IOException {
    for (String id : peers.keySet()) {
      start(id, settings);
    }
  }

  void stop(String id) {
    nodes.remove(id).close();
  }

  ClusterClient.Builder client() {
    return ClusterClient.builder(List.copyOf(peers.values())).timeout(Duration.ofSeconds(60));
  }

  static String any(ClusterClient client, Role role) {
    return client.status().nodes().stream().filter(n -> n.role() == role).findFirst().get().id();
  }

  static void awaitAgreement(ClusterClient client, int members) {
    Eventually.until(
        members + " nodes agree",
        () -> {
          List<String> digests =
              client.status().nodes().stream().map(ClusterStatus.Node::digest).toList();
          return digests.size() == members
              && !digests.contains("")
              && Set.copyOf(digests).size() == 1;
        });
  }

  @Override
  public void close() {
    nodes.values().forEach(ClusterNode::close);
    nodes.clear();
  }
}

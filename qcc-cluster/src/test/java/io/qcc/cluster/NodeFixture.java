package io.qcc.cluster;

import io.qcc.testing.Loopback;
import io.qcc.testing.Zips;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * Writes the folder of a cluster's only node as {@code node-PORT.zip}. The name has the port, since
 * the log holds the node's address. One call is in the node's snapshot, and two are only in its
 * log. This uses only the public API, so that it runs on a released jar.
 */
final class NodeFixture {
  static final String ID = "n1";

  private NodeFixture() {}

  /** Takes the new folder for the zip file, and a scratch folder. */
  public static void main(String[] args) throws IOException {
    Path target = Files.createDirectory(Path.of(args[0]));
    Path folder = Path.of(args[1]);
    InetSocketAddress address = Loopback.freeAddress();
    ClusterNode node = builder(folder, address).start();
    try (node;
        ClusterClient client = ClusterClient.builder(List.of(address)).connect()) {
      client.execute(Counter.TABLE).close();
      client.call(Counter.next(1));
      client.takeSnapshots();
      client.call(Counter.next(1));
      client.status();
      client.call(Counter.next(2));
    }
    Map<String, byte[]> files = Zips.filesOf(folder);
    files.keySet().removeIf(name -> name.endsWith(".lock")); // Ratis writes the host's name there.
    Zips.write(target.resolve("node-" + address.getPort() + ".zip"), files);
  }

  static ClusterNode.Builder builder(Path folder, InetSocketAddress address) {
    return Counter.by(10).apply(ClusterNode.builder(folder, ID, Map.of(ID, address)));
  }
}

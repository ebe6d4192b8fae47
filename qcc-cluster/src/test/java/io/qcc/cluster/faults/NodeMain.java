package io.qcc.cluster.faults;

import io.qcc.cluster.ClusterNode;
import io.qcc.cluster.Trap;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;

/**
 * A node as a process. Its arguments are its folder, id and port, and then id=port of each peer.
 */
final class NodeMain {
  static final String JOIN = "qcc.test.join";
  static final String TRAP = "qcc.test.trap";
  static final String STARTED = "The node has started.";
  static final int SNAPSHOT_EVERY = 50;

  private NodeMain() {}

  public static void main(String[] args) throws IOException {
    Map<String, InetSocketAddress> peers = new TreeMap<>();
    for (int i = 3; i < args.length; i++) {
      String[] peer = args[i].split("=", 2);
      peers.put(peer[0], loopback(peer[1]));
    }
    ClusterNode.Builder builder =
        ClusterNode.builder(Path.of(args[0]), args[1], peers)
            .listenOn(loopback(args[2]))
            .procedures(Registers.procedures(brake(Path.of(args[0]))))
            .snapshotEvery(SNAPSHOT_EVERY);
    if (Boolean.getBoolean(JOIN)) {
      builder.join();
    }
    Trap.valueOf(System.getProperty(TRAP)).open(builder);
    new Thread(NodeMain::endWithTheTest).start();
    try {
      ClusterNode node = builder.start();
      System.out.println(STARTED);
      node.stopped().join();
    } catch (IOException | RuntimeException e) {
      e.printStackTrace();
    } finally {
      Runtime.getRuntime().halt(1);
    }
  }

  /** Returns a file whose presence makes every call slow on the node in a folder. */
  static Path brake(Path folder) {
    return folder.resolveSibling(folder.getFileName() + ".brake");
  }

  /** The test holds the other end of the input, which closes however the test's JVM ends. */
  private static void endWithTheTest() {
    try {
      System.in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      e.printStackTrace();
    }
    Runtime.getRuntime().halt(1);
  }

  private static InetSocketAddress loopback(String port) {
    return new InetSocketAddress(InetAddress.getLoopbackAddress(), Integer.parseInt(port));
  }
}

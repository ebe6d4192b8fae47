package io.qcc.cluster;

import io.qcc.store.Procedures;
import io.qcc.store.Store;
import io.qcc.testing.Loopback;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.apache.ratis.protocol.RaftGroup;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.storage.RaftStorage;

/** A state machine and its Ratis server, both in a test's reach. Nothing stops it on a failure. */
final class BareNode implements AutoCloseable {
  final RaftPeer peer;
  final StoreStateMachine machine;
  final RaftServer.Division division;
  private final NodeLinks links = new NodeLinks(null, Duration.ofMinutes(1));
  private final RaftServer server;

  private BareNode(Path root, boolean isMember) throws IOException {
    InetSocketAddress address = Loopback.freeAddress();
    NodeFolder folder = new NodeFolder(root);
    peer = Addresses.peer("n1", Addresses.format(address));
    machine =
        new StoreStateMachine(
            new NodeConfig(
                "n1", folder, Store.builder(), false, Procedures.none(), Long.MAX_VALUE, false),
            links);
    server =
        RaftServer.newBuilder()
            .setServerId(peer.getId())
            .setGroup(RaftGroup.valueOf(RatisSettings.GROUP, isMember ? List.of(peer) : List.of()))
            .setProperties(RatisSettings.ofNode(folder.raft(), address, 1))
            .setStateMachine(machine)
            .setOption(RaftStorage.StartupOption.RECOVER)
            .build();
    server.start();
    division = server.getDivision(RatisSettings.GROUP);
  }

  /** Starts a cluster of one. */
  static BareNode alone(Path root) throws IOException {
    return new BareNode(root, true);
  }

  /** Starts a node that waits to join, so that only the test drives its state machine. */
  static BareNode idle(Path root) throws IOException {
    return new BareNode(root, false);
  }

  @Override
  public void close() throws IOException {
    try (links) {
      server.close();
      machine.release();
    }
  }
}

package io.qcc.cluster;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.RaftConfiguration;

/** Refuses the start of a node that is not the member that its cluster knows. */
record MembershipCheck(String id, boolean joins) {
  private static final long FIRST_START_NANOS = TimeUnit.SECONDS.toNanos(3);

  /** Asks the peers that are up whether a node with no log may start. */
  void consultPeers(NodeLinks links, List<RaftPeer> peers) throws IOException {
    long deadline = System.nanoTime() + FIRST_START_NANOS;
    List<CompletableFuture<NodeInfo>> answers =
        peers.stream()
            .filter(peer -> !peer.getId().toString().equals(id))
            .map(peer -> links.to(peer.getAddress()).info())
            .toList();
    for (CompletableFuture<NodeInfo> answer : answers) {
      Threads.await(Threads.endOf(answer), deadline - System.nanoTime());
      if (Threads.hasSucceeded(answer)) {
        checkAgainst(Threads.resultOf(answer));
      }
    }
  }

  /** A member could lead from another address, where no client would find it. */
  void refuseIfMoved(RaftConfiguration conf, InetSocketAddress advertised) throws IOException {
    RaftPeer known = conf.getPeer(RaftPeerId.valueOf(id));
    // One that joins may still be reading the part of the log that has its predecessor.
    if (known != null && !joins && conf.getCurrentPeers().size() > 1) {
      InetSocketAddress expected = Addresses.resolve(Addresses.parse(known.getAddress()));
      if (!expected.equals(Addresses.resolve(advertised))) {
        throw new IOException(
            "the cluster knows it at " + known.getAddress() + ". To move a node, replace it");
      }
    }
  }

  private void checkAgainst(NodeInfo peer) throws IOException {
    if (peer.members().stream().anyMatch(m -> m.id().equals(id) && m.committed() > 0)) {
      // It could elect a leader that lacks acknowledged calls.
      throw new IOException(
          "it is a member that has lost its log. Remove it from the cluster, start it with"
              + " join() or --join, and add it again");
    } else if (!joins && !peer.members().isEmpty() && !peer.memberIds().contains(id)) {
      throw new IOException(
          "its peer %s is in a cluster of %s. Check the addresses, or start it with join() or --join"
              .formatted(peer.id(), peer.memberIds()));
    }
  }
}

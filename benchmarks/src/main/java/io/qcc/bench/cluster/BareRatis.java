package io.qcc.bench.cluster;

import io.qcc.cluster.SameSettings;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.client.RaftClient;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftGroup;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.retry.RetryPolicies;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.statemachine.TransactionContext;
import org.apache.ratis.statemachine.impl.BaseStateMachine;
import org.apache.ratis.util.TimeDuration;

/** Three processes of Ratis with QCC's settings, whose state machine counts entries. */
final class BareRatis implements Closeable {
  private static final RaftGroupId GROUP = RaftGroupId.valueOf(new UUID(1, 1));
  private static final Message ENTRY = Message.valueOf("transfer 7 from 2 to 9");

  private final NodeProcesses nodes = new NodeProcesses(BareRatis.class);
  private final RaftClient client;
  private long appended;

  BareRatis() throws IOException {
    TimeDuration pause = TimeDuration.valueOf(100, TimeUnit.MILLISECONDS);
    client =
        RaftClient.newBuilder()
            .setRaftGroup(group(nodes.peers))
            .setProperties(SameSettings.ofClient(Duration.ofMinutes(1)))
            .setRetryPolicy(RetryPolicies.retryUpToMaximumCountWithFixedSleep(600, pause))
            .build();
  }

  /** Runs a node. */
  public static void main(String[] args) throws IOException {
    NodeProcesses.Arguments given = NodeProcesses.Arguments.of(args);
    InetSocketAddress address = Objects.requireNonNull(given.peers().get(given.id()));
    try (RaftServer server =
        RaftServer.newBuilder()
            .setServerId(RaftPeerId.valueOf(given.id()))
            .setGroup(group(given.peers()))
            .setProperties(SameSettings.ofNode(given.folder(), address))
            .setStateMachine(new EntryCounter())
            .setOption(RaftStorage.StartupOption.FORMAT)
            .build()) {
      server.start();
      NodeProcesses.serve();
    }
  }

  /**
   * Waits for one entry. The asynchronous call keeps its stream, where the blocking one does not.
   */
  void append() {
    String count = client.async().send(ENTRY).join().getMessage().getContent().toStringUtf8();
    if (Long.parseLong(count) != ++appended) {
      throw new IllegalStateException("Invalid result: entry " + appended + " counted as " + count);
    }
  }

  @Override
  public void close() throws IOException {
    try (nodes) {
      client.close();
    }
  }

  private static RaftGroup group(Map<String, InetSocketAddress> peers) {
    return RaftGroup.valueOf(
        GROUP,
        peers.entrySet().stream()
            .map(peer -> RaftPeer.newBuilder().setId(peer.getKey()).setAddress(peer.getValue()))
            .map(RaftPeer.Builder::build)
            .toList());
  }

  private static final class EntryCounter extends BaseStateMachine {
    private long count;

    @Override
    public CompletableFuture<Message> applyTransaction(TransactionContext entry) {
      updateLastAppliedTermIndex(entry.getLogEntry().getTerm(), entry.getLogEntry().getIndex());
      return CompletableFuture.completedFuture(Message.valueOf(Long.toString(++count)));
    }
  }
}

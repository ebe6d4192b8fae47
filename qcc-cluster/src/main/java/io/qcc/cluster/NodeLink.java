package io.qcc.cluster;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.apache.ratis.client.RaftClientRpc;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftClientReply;
import org.apache.ratis.protocol.RaftClientRequest;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.SetConfigurationRequest;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.jspecify.annotations.Nullable;

/**
 * A connection to one node, which makes single attempts. Thread-safe.
 *
 * <p>A failure ends Ratis's stream for good, so the connection is then dropped, and the next
 * request makes another.
 */
final class NodeLink implements AutoCloseable {
  private static final AtomicLong CALL_IDS = new AtomicLong();

  /** Closing a connection waits for a node that may never answer. */
  private static final Executor CLOSER = Executors.newCachedThreadPool(Threads.named("qcc-closer"));

  private static final long REST_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private final RaftPeer peer;
  private final ClientId clientId;
  private final Supplier<RaftClientRpc> connector;

  private volatile long term;
  private volatile long restsUntilNanos = System.nanoTime();

  // These are guarded by this object.
  private @Nullable RaftClientRpc connection;
  private @Nullable CompletableFuture<NodeInfo> info;
  private boolean closed;

  NodeLink(String address, ClientId clientId, Supplier<RaftClientRpc> connector) {
    // The node's real id is not known yet, and it does not check the one in a request.
    this.peer = RaftPeer.newBuilder().setId(address).setAddress(address).build();
    this.clientId = clientId;
    this.connector = connector;
  }

  static long newCallId() {
    return CALL_IDS.incrementAndGet();
  }

  String address() {
    return peer.getAddress();
  }

  CompletableFuture<ByteString> write(Message message, long callId) {
    return send(RaftClientRequest.writeRequestType(), message, callId);
  }

  /** Sends a read that the node answers once it has all that was committed before. */
  CompletableFuture<ByteString> read(Message message) {
    return send(RaftClientRequest.readRequestType(), message, newCallId());
  }

  /** Sends a read that the node answers by itself. */
  CompletableFuture<ByteString> ask(Message message) {
    return send(RaftClientRequest.staleReadRequestType(-1), message, newCallId());
  }

  /** Callers share a request, so that none pile up for a node that is silent. */
  synchronized CompletableFuture<NodeInfo> info() {
    if (info == null || info.isDone()) {
      info = freshInfo();
    }
    return info;
  }

  /** Returns what the node says after this was called. */
  CompletableFuture<NodeInfo> freshInfo() {
    return ask(Wire.of(Wire.INFO))
        .thenApply(
            reply -> {
              NodeInfo said = NodeInfo.from(reply);
              term = said.term();
              return said;
            });
  }

  /** Does the same, but fails at once just after a failure, so as not to dial for each caller. */
  CompletableFuture<NodeInfo> freshInfoUnlessDown() {
    return Threads.isPast(restsUntilNanos)
        ? freshInfo()
        : CompletableFuture.failedFuture(new IOException(address() + " has just failed"));
  }

  /** Returns a term that the node has reached. */
  long term() {
    return term;
  }

  /** Waits for a change of members, which fails if they are no longer the expected ones. */
  void changeMembers(List<RaftPeer> expected, List<RaftPeer> wanted) throws IOException {
    SetConfigurationRequest.Arguments change =
        SetConfigurationRequest.Arguments.newBuilder()
            .setMode(SetConfigurationRequest.Mode.COMPARE_AND_SET)
            .setServersInCurrentConf(expected)
            .setServersInNewConf(wanted)
            .build();
    RaftClientReply reply =
        connect()
            .sendRequest(
                new SetConfigurationRequest(
                    clientId, peer.getId(), RatisSettings.GROUP, newCallId(), change));
    if (!reply.isSuccess()) {
      throw new IOException(reply.getException());
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (connection != null) {
      drop(connection);
    }
  }

  private CompletableFuture<ByteString> send(
      RaftClientRequest.Type type, Message message, long callId) {
    RaftClientRequest request =
        RaftClientRequest.newBuilder()
            .setClientId(clientId)
            .setServerId(peer.getId())
            .setGroupId(RatisSettings.GROUP)
            .setCallId(callId)
            .setType(type)
            .setMessage(message)
            .build();
    try {
      RaftClientRpc used = connect();
      return used.sendRequestAsyncUnordered(request)
          .whenComplete(
              (reply, failure) -> {
                if (failure != null) {
                  drop(used);
                }
              })
          .thenApply(NodeLink::contentOf);
    } catch (IOException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  private static ByteString contentOf(RaftClientReply reply) {
    if (!reply.isSuccess()) {
      throw new CompletionException(reply.getException());
    }
    return reply.getMessage().getContent();
  }

  private synchronized RaftClientRpc connect() throws IOException {
    if (closed) {
      throw new IOException("The connection to " + address() + " is closed");
    } else if (connection == null) {
      connection = connector.get();
      connection.addRaftPeers(List.of(peer));
    }
    return connection;
  }

  private synchronized void drop(RaftClientRpc used) {
    if (used.equals(connection)) {
      connection = null;
      restsUntilNanos = System.nanoTime() + REST_NANOS;
      CLOSER.execute(
          () -> {
            try {
              used.close();
            } catch (IOException e) {
              // Nothing more can be done with a connection that will not close.
            }
          });
    }
  }
}

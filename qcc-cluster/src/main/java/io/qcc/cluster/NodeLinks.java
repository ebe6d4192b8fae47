package io.qcc.cluster;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.grpc.GrpcFactory;
import org.apache.ratis.protocol.ClientId;
import org.jspecify.annotations.Nullable;

/** The connections of one party, by address. Thread-safe. */
final class NodeLinks implements AutoCloseable {
  private final ClientId clientId = ClientId.randomId();
  private final RaftProperties settings;
  private final GrpcFactory factory;

  // These are guarded by this object.
  private final Map<String, NodeLink> links = new HashMap<>();
  private boolean closed;

  NodeLinks(@Nullable ClusterTls tls, Duration timeout) {
    settings = RatisSettings.ofClient(timeout);
    factory = new GrpcFactory(RatisSettings.parameters(tls));
    factory.newRaftClientRpc(clientId, settings).close();
  }

  synchronized NodeLink to(String address) {
    NodeLink link =
        links.computeIfAbsent(
            address,
            key -> new NodeLink(key, clientId, () -> factory.newRaftClientRpc(clientId, settings)));
    if (closed) {
      link.close();
    }
    return link;
  }

  @Override
  public synchronized void close() {
    closed = true;
    links.values().forEach(NodeLink::close);
  }
}

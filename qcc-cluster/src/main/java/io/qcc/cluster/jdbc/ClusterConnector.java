package io.qcc.cluster.jdbc;

import io.qcc.cluster.ClusterClient;
import io.qcc.cluster.ClusterTls;
import io.qcc.jdbc.remote.RemoteConnector;
import io.qcc.jdbc.remote.RemoteStore;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Gives the driver its clients. Connections with equal settings share one, so that the calls of a
 * pool are batched together. It closes with the last of them.
 */
public final class ClusterConnector implements RemoteConnector {
  /** It guards itself and the counts. Nothing waits for a node under it. */
  private static final Map<Settings, Shared> CLIENTS = new HashMap<>();

  private record Settings(String address, Duration timeout, List<Path> tls) {
    ClusterClient connect() throws IOException {
      ClusterClient.Builder builder =
          ClusterClient.builder(ClusterClient.parseUrl(address)).timeout(timeout);
      if (!tls.isEmpty()) {
        builder.tls(ClusterTls.fromPem(tls.get(0), tls.get(1), tls.get(2)));
      }
      return builder.connect();
    }
  }

  private static final class Shared {
    final ClusterClient client;
    int connections;

    Shared(ClusterClient client) {
      this.client = client;
    }
  }

  /** Makes one, for the service loader. */
  public ClusterConnector() {}

  @Override
  public RemoteStore connect(String address, Duration timeout, List<Path> tls) throws IOException {
    Settings settings = new Settings(address, timeout, tls);
    synchronized (CLIENTS) {
      if (!CLIENTS.containsKey(settings)) {
        CLIENTS.put(settings, new Shared(settings.connect()));
      }
      Shared shared = CLIENTS.get(settings);
      shared.connections++;
      return new ClientLease(shared.client, () -> release(settings, shared));
    }
  }

  private static void release(Settings settings, Shared shared) {
    synchronized (CLIENTS) {
      shared.connections--;
      if (shared.connections > 0) {
        return;
      }
      CLIENTS.remove(settings);
    }
    shared.client.close();
  }
}

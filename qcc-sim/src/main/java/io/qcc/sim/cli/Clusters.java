package io.qcc.sim.cli;

import io.qcc.cluster.ClusterClient;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

/** Reads the addresses of clusters and of their members, and connects to them. */
final class Clusters {
  static final String SCHEME = "qcc://";
  static final String ADDRESS = SCHEME + "HOST:PORT,...";

  private Clusters() {}

  static ClusterClient connect(
      CommandLine command, String address, TlsOptions tls, @Nullable Double timeoutSeconds) {
    RatisNoise.silence();
    List<InetSocketAddress> nodes;
    try {
      nodes = ClusterClient.parseUrl(address);
    } catch (IllegalArgumentException e) {
      throw new ParameterException(command, e.getMessage());
    }
    ClusterClient.Builder builder = ClusterClient.builder(nodes);
    tls.read(command).ifPresent(builder::tls);
    if (timeoutSeconds != null) {
      try {
        builder.timeout(Duration.ofNanos((long) (timeoutSeconds * 1e9)));
      } catch (IllegalArgumentException e) {
        throw new ParameterException(command, "--timeout is at most 3600 for a cluster", e);
      }
    }
    return builder.connect();
  }

  /** Reads {@code ID=HOST:PORT}. */
  static Map.Entry<String, InetSocketAddress> member(CommandLine command, String text) {
    int equals = text.indexOf('=');
    if (equals < 1) {
      throw new ParameterException(command, "'" + text + "' is not of the form ID=HOST:PORT");
    }
    return Map.entry(text.substring(0, equals), endpoint(command, text.substring(equals + 1)));
  }

  /** Reads {@code HOST:PORT}. */
  static InetSocketAddress endpoint(CommandLine command, String text) {
    String mistake = "'" + text + "' is not of the form HOST:PORT, with a port from 1 to 65535";
    if (text.contains(",")) {
      throw new ParameterException(command, mistake);
    }
    try {
      return ClusterClient.parseUrl(SCHEME + text).get(0);
    } catch (IllegalArgumentException e) {
      throw new ParameterException(command, mistake, e);
    }
  }
}

package io.qcc.jdbc;

import io.qcc.jdbc.remote.RemoteConnector;
import io.qcc.jdbc.remote.RemoteStore;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the URL of a cluster and its properties ask for.
 *
 * @param url the URL without its properties, which may hold a password
 * @param tls the files of the certificate, its key and the authority, or none
 */
record ClusterRequest(String url, Duration timeout, List<String> tls, String user) {
  static final String PREFIX = ConnectionRequest.PREFIX + "//";

  private static final int MAX_TIMEOUT_SECONDS = 3600;

  static ClusterRequest parse(String url, @Nullable Properties info) throws SQLException {
    Map<ConnectionProperty, String> given = ConnectionRequest.propertiesOf(url, info);
    ConnectionProperty.refuse(ConnectionProperty.OF_A_STORE, given, "a store in this process");
    String seconds = given.getOrDefault(ConnectionProperty.TIMEOUT, "30");
    if (!seconds.matches("[1-9][0-9]{0,3}") || Integer.parseInt(seconds) > MAX_TIMEOUT_SECONDS) {
      throw Failures.cannotConnect("timeout must be from 1 to 3600 seconds, not " + seconds);
    }
    List<String> tls =
        Stream.of(
                ConnectionProperty.TLS_CERT, ConnectionProperty.TLS_KEY, ConnectionProperty.TLS_CA)
            .map(given::get)
            .filter(Objects::nonNull)
            .toList();
    if (!tls.isEmpty() && tls.size() < 3) {
      throw Failures.cannotConnect("Give all of tlsCert, tlsKey and tlsCa, or none");
    }
    return new ClusterRequest(
        url.substring(0, ConnectionRequest.endOfPlace(url)),
        Duration.ofSeconds(Long.parseLong(seconds)),
        tls,
        given.getOrDefault(ConnectionProperty.USER, ""));
  }

  /** Returns a connection, once the cluster has answered a query. */
  Connection connect(int loginTimeoutSeconds) throws SQLException {
    ClusterSession cluster = new ClusterSession(open());
    try {
      cluster.ping(loginTimeoutSeconds);
      return new StoreConnection(cluster, url, user);
    } catch (SQLException | RuntimeException e) {
      cluster.close();
      throw Failures.cannotConnect("Cannot connect to " + url + ": " + e.getMessage(), e);
    }
  }

  private RemoteStore open() throws SQLException {
    try {
      return ServiceLoader.load(RemoteConnector.class, RemoteConnector.class.getClassLoader())
          .findFirst()
          .orElseThrow(
              () ->
                  Failures.cannotConnect(
                      "The URL of a cluster needs qcc-cluster on the class path, beside qcc-jdbc"))
          .connect(url.substring("jdbc:".length()), timeout, tls.stream().map(Path::of).toList());
    } catch (IOException | RuntimeException | ServiceConfigurationError e) {
      throw Failures.cannotConnect("Cannot connect to " + url + ": " + e.getMessage(), e);
    }
  }
}

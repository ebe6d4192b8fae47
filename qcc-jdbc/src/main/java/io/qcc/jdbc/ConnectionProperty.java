package io.qcc.jdbc;

import java.sql.DriverPropertyInfo;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The properties that a connection takes. */
enum ConnectionProperty {
  MEMORY(
      "memory",
      "The heap that a durable store's pages may take, such as 256m; by default a quarter"),
  RELAXED(
      "relaxed",
      "Whether commits return before their flush, so that a crash may lose the last ones"),
  MUST_EXIST("mustExist", "Whether to fail where there is no store, in place of making one"),
  SOCKET("socket", "What the qcc command may do while the store is open: none, read or write"),
  TIMEOUT("timeout", "The seconds for which a request to a cluster is tried; by default 30"),
  TLS_CERT("tlsCert", "The PEM file of the certificate that is shown to a cluster"),
  TLS_KEY("tlsKey", "The PEM file of that certificate's private key"),
  TLS_CA("tlsCa", "The PEM file of the authority that has signed the nodes' certificates"),
  USER("user", "Any name, since a store has no accounts"),
  PASSWORD("password", "Any text; it is not checked");

  static final List<ConnectionProperty> OF_A_STORE = List.of(MEMORY, RELAXED, MUST_EXIST, SOCKET);
  static final List<ConnectionProperty> OF_A_CLUSTER = List.of(TIMEOUT, TLS_CERT, TLS_KEY, TLS_CA);

  final String key;
  private final String description;

  ConnectionProperty(String key, String description) {
    this.key = key;
    this.description = description;
  }

  static ConnectionProperty named(String key) throws SQLException {
    for (ConnectionProperty property : values()) {
      if (property.key.equalsIgnoreCase(key)) {
        return property;
      }
    }
    List<String> keys = Stream.of(values()).map(property -> property.key).toList();
    throw Failures.cannotConnect(
        "There is no property " + key + "; there are: " + String.join(", ", keys));
  }

  /** Throws if any of some properties is given, since they are for another kind of URL. */
  static void refuse(
      List<ConnectionProperty> others, Map<ConnectionProperty, String> given, String theirUse)
      throws SQLException {
    for (ConnectionProperty property : others) {
      if (given.containsKey(property)) {
        throw Failures.cannotConnect("The property " + property.key + " is for " + theirUse);
      }
    }
  }

  static DriverPropertyInfo[] describe(Map<ConnectionProperty, String> given) {
    return Stream.of(values())
        .map(property -> property.describe(given.get(property)))
        .toArray(DriverPropertyInfo[]::new);
  }

  private DriverPropertyInfo describe(@Nullable String value) {
    DriverPropertyInfo info = new DriverPropertyInfo(key, value);
    info.description = description;
    if (this == RELAXED || this == MUST_EXIST) {
      info.choices = new String[] {"false", "true"};
      info.value = Objects.requireNonNullElse(value, "false");
    } else if (this == SOCKET) {
      info.choices = new String[] {"none", "read", "write"};
      info.value = Objects.requireNonNullElse(value, "none");
    }
    return info;
  }
}

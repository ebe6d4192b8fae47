package io.qcc.jdbc;

import java.sql.Connection;
import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.DriverPropertyInfo;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.Properties;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * The driver, which {@link DriverManager} finds by itself.
 *
 * <p>{@code jdbc:qcc:FOLDER} opens a durable store, and {@code jdbc:qcc:mem:NAME} one in memory.
 * The connections of a process share the store, which closes with the last of them. Properties may
 * follow, as in {@code jdbc:qcc:data/shop;memory=256m;mustExist=true}, and {@link #getPropertyInfo}
 * lists them. A store has no accounts, so any user and password are accepted.
 *
 * <p>{@code jdbc:qcc://HOST:PORT,...} reaches a cluster, if {@code qcc-cluster} is on the class
 * path. Such a connection is always in auto-commit mode, and runs a batch as one transaction.
 */
public final class QccDriver implements Driver {
  static final int MAJOR_VERSION = 0;
  static final int MINOR_VERSION = 2;

  static {
    try {
      DriverManager.registerDriver(new QccDriver());
    } catch (SQLException e) {
      throw new ExceptionInInitializerError(e);
    }
  }

  /** Makes a driver. All of them share the open stores. */
  public QccDriver() {}

  @Override
  public @Nullable Connection connect(@Nullable String url, @Nullable Properties info)
      throws SQLException {
    return acceptsURL(url) ? connect(url, info, DriverManager.getLoginTimeout()) : null;
  }

  @Override
  public boolean acceptsURL(@Nullable String url) throws SQLException {
    return Failures.required(url, "The URL").startsWith(ConnectionRequest.PREFIX);
  }

  @Override
  public DriverPropertyInfo[] getPropertyInfo(@Nullable String url, @Nullable Properties info)
      throws SQLException {
    return ConnectionProperty.describe(
        ConnectionRequest.propertiesOf(Failures.required(url, "The URL"), info));
  }

  @Override
  public int getMajorVersion() {
    return MAJOR_VERSION;
  }

  @Override
  public int getMinorVersion() {
    return MINOR_VERSION;
  }

  /** {@return false} The store does not have all of SQL-92's entry level. */
  @Override
  public boolean jdbcCompliant() {
    return false;
  }

  @Override
  public Logger getParentLogger() throws SQLFeatureNotSupportedException {
    throw Failures.unsupported("A java.util.logging logger");
  }

  static Connection connect(@Nullable String url, @Nullable Properties info, int timeoutSeconds)
      throws SQLException {
    if (url != null && url.startsWith(ClusterRequest.PREFIX)) {
      return ClusterRequest.parse(url, info).connect(timeoutSeconds);
    }
    ConnectionRequest request = ConnectionRequest.parse(url, info);
    SharedStore shared = SharedStore.acquire(request, timeoutSeconds);
    return new StoreConnection(shared.store(), shared::release, request.url(), request.user());
  }
}

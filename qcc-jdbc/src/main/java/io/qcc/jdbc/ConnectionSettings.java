package io.qcc.jdbc;

import java.sql.Array;
import java.sql.Blob;
import java.sql.CallableStatement;
import java.sql.ClientInfoStatus;
import java.sql.Clob;
import java.sql.Connection;
import java.sql.NClob;
import java.sql.ResultSet;
import java.sql.SQLClientInfoException;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.SQLXML;
import java.sql.Struct;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** What a connection has whatever its transaction is doing, and what it refuses. */
abstract class ConnectionSettings extends SelfWrapper implements Connection {
  private int holdability = ResultSet.HOLD_CURSORS_OVER_COMMIT;

  abstract void requireOpen() throws SQLException;

  @Override
  public int getHoldability() throws SQLException {
    requireOpen();
    return holdability;
  }

  @Override
  public void setHoldability(int holdability) throws SQLException {
    requireOpen();
    requireHoldability(holdability);
    this.holdability = holdability;
  }

  @Override
  public int getTransactionIsolation() throws SQLException {
    requireOpen();
    return TRANSACTION_SERIALIZABLE;
  }

  /** JDBC lets a driver give a stricter level than the one asked for. */
  @Override
  public void setTransactionIsolation(int level) throws SQLException {
    requireOpen();
    switch (level) {
      case TRANSACTION_READ_UNCOMMITTED,
          TRANSACTION_READ_COMMITTED,
          TRANSACTION_REPEATABLE_READ,
          TRANSACTION_SERIALIZABLE -> {}
      default -> throw Failures.invalidArgument(level + " is not a level of isolation");
    }
  }

  @Override
  public String nativeSQL(String sql) throws SQLException {
    requireOpen();
    return Escapes.translate(Failures.required(sql, "The SQL"));
  }

  @Override
  public @Nullable String getCatalog() throws SQLException {
    requireOpen();
    return null;
  }

  /** JDBC has a driver with no catalogs ignore this. */
  @Override
  public void setCatalog(@Nullable String catalog) throws SQLException {
    requireOpen();
  }

  @Override
  public @Nullable String getSchema() throws SQLException {
    requireOpen();
    return null;
  }

  /** JDBC has a driver with no schemas ignore this. */
  @Override
  public void setSchema(@Nullable String schema) throws SQLException {
    requireOpen();
  }

  @Override
  public @Nullable SQLWarning getWarnings() throws SQLException {
    requireOpen();
    return null;
  }

  @Override
  public void clearWarnings() throws SQLException {
    requireOpen();
  }

  @Override
  public Map<String, Class<?>> getTypeMap() throws SQLException {
    requireOpen();
    return new HashMap<>();
  }

  @Override
  public void setTypeMap(Map<String, Class<?>> map) throws SQLException {
    requireOpen();
    if (!Failures.required(map, "The map").isEmpty()) {
      throw refused("A map of user-defined types");
    }
  }

  @Override
  public @Nullable String getClientInfo(String name) throws SQLException {
    requireOpen();
    return null;
  }

  @Override
  public Properties getClientInfo() throws SQLException {
    requireOpen();
    return new Properties();
  }

  @Override
  public void setClientInfo(String name, @Nullable String value) throws SQLClientInfoException {
    refuseClientInfo(Set.of(String.valueOf(name)));
  }

  @Override
  public void setClientInfo(@Nullable Properties properties) throws SQLClientInfoException {
    refuseClientInfo(properties == null ? Set.of() : properties.stringPropertyNames());
  }

  @Override
  public int getNetworkTimeout() throws SQLException {
    requireOpen();
    return 0;
  }

  @Override
  public void setNetworkTimeout(Executor executor, int milliseconds) throws SQLException {
    requireOpen();
    Failures.required(executor, "The executor");
    Failures.requireNotNegative(milliseconds, "A time-out");
    if (milliseconds > 0) {
      throw Failures.unsupported("A network time-out", "use setQueryTimeout");
    }
  }

  @Override
  public CallableStatement prepareCall(String sql) throws SQLException {
    throw refused("A stored procedure");
  }

  @Override
  public CallableStatement prepareCall(String sql, int type, int concurrency) throws SQLException {
    return prepareCall(sql);
  }

  @Override
  public CallableStatement prepareCall(String sql, int type, int concurrency, int holdability)
      throws SQLException {
    return prepareCall(sql);
  }

  @Override
  public Clob createClob() throws SQLException {
    throw refused("A Clob");
  }

  @Override
  public Blob createBlob() throws SQLException {
    throw refused("A Blob");
  }

  @Override
  public NClob createNClob() throws SQLException {
    throw refused("An NClob");
  }

  @Override
  public SQLXML createSQLXML() throws SQLException {
    throw refused("XML");
  }

  @Override
  public Array createArrayOf(String typeName, Object[] elements) throws SQLException {
    throw refused("An array");
  }

  @Override
  public Struct createStruct(String typeName, Object[] attributes) throws SQLException {
    throw refused("A struct");
  }

  /** Throws unless the driver has results of this kind. */
  final void requireCursor(int type, int concurrency, int holdability) throws SQLException {
    requireOpen();
    requireHoldability(holdability);
    if (type == ResultSet.TYPE_SCROLL_INSENSITIVE || type == ResultSet.TYPE_SCROLL_SENSITIVE) {
      throw Failures.unsupported("A scrollable result", "use TYPE_FORWARD_ONLY");
    } else if (concurrency == ResultSet.CONCUR_UPDATABLE) {
      throw Failures.unsupported("An updatable result", "use CONCUR_READ_ONLY");
    } else if (type != ResultSet.TYPE_FORWARD_ONLY || concurrency != ResultSet.CONCUR_READ_ONLY) {
      throw Failures.invalidArgument(
          type + " and " + concurrency + " are not a type and a concurrency of ResultSet");
    }
  }

  private static void requireHoldability(int holdability) throws SQLException {
    if (holdability != ResultSet.HOLD_CURSORS_OVER_COMMIT
        && holdability != ResultSet.CLOSE_CURSORS_AT_COMMIT) {
      throw Failures.invalidArgument(holdability + " is not a holdability of ResultSet");
    }
  }

  private void refuseClientInfo(Set<String> names) throws SQLClientInfoException {
    Map<String, ClientInfoStatus> failed = new HashMap<>();
    names.forEach(name -> failed.put(name, ClientInfoStatus.REASON_UNKNOWN_PROPERTY));
    try {
      requireOpen();
      if (!names.isEmpty()) {
        throw Failures.unsupported("Client info");
      }
    } catch (SQLException e) {
      throw new SQLClientInfoException(e.getMessage(), e.getSQLState(), failed, e);
    }
  }

  private SQLException refused(String what) throws SQLException {
    requireOpen();
    return Failures.unsupported(what);
  }
}

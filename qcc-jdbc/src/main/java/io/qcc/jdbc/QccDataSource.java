package io.qcc.jdbc;

import io.qcc.store.Store;
import io.qcc.store.StoreStats;
import java.io.PrintWriter;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.Objects;
import java.util.Properties;
import java.util.logging.Logger;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * A source of connections, to the store at a URL or to one that the program has opened.
 * Thread-safe. It pools nothing: a connection costs little while its store is open.
 */
public final class QccDataSource implements DataSource {
  private final @Nullable Store store;
  private volatile @Nullable String url;
  private volatile @Nullable String user;
  private volatile @Nullable PrintWriter logWriter;
  private volatile int loginTimeoutSeconds;

  /** Makes a source that needs {@link #setUrl} before its first connection. */
  public QccDataSource() {
    this.store = null;
  }

  /**
   * Makes a source of connections to an open store.
   *
   * @param store the store, which neither this source nor its connections ever close
   */
  public QccDataSource(Store store) {
    this.store = Objects.requireNonNull(store, "store");
  }

  /** {@return the URL, or null if there is none} */
  public @Nullable String getUrl() {
    return url;
  }

  /**
   * Sets the store to connect to.
   *
   * @param url a URL of {@link QccDriver}, with any properties
   * @throws IllegalStateException if this source wraps a store
   */
  public void setUrl(String url) {
    if (store != null) {
      throw new IllegalStateException("This source wraps a store, so it takes no URL");
    }
    this.url = url;
  }

  /** {@return the user's name, or null if there is none} */
  public @Nullable String getUser() {
    return user;
  }

  /**
   * Sets the name that a connection's metadata reports. It grants and forbids nothing.
   *
   * @param user any name
   */
  public void setUser(@Nullable String user) {
    this.user = user;
  }

  /**
   * Takes a password, as pools pass one, and does not keep it. A store has no accounts.
   *
   * @param password any text
   */
  public void setPassword(@Nullable String password) {}

  @Override
  public Connection getConnection() throws SQLException {
    return getConnection(user, null);
  }

  @Override
  public Connection getConnection(@Nullable String username, @Nullable String password)
      throws SQLException {
    if (store != null) {
      if (store.stats().health() == StoreStats.Health.CLOSED) {
        throw Failures.cannotConnect("The store is closed");
      }
      return new StoreConnection(store, () -> {}, null, Objects.requireNonNullElse(username, ""));
    }
    Properties info = new Properties();
    if (username != null) {
      info.setProperty(ConnectionProperty.USER.key, username);
    }
    return QccDriver.connect(url, info, loginTimeoutSeconds);
  }

  @Override
  public @Nullable PrintWriter getLogWriter() {
    return logWriter;
  }

  /** Sets the writer. The driver has no messages of its own to write. */
  @Override
  public void setLogWriter(@Nullable PrintWriter out) {
    logWriter = out;
  }

  @Override
  public int getLoginTimeout() {
    return loginTimeoutSeconds;
  }

  /** Limits the wait for another thread that is opening or closing the same store. */
  @Override
  public void setLoginTimeout(int seconds) throws SQLException {
    Failures.requireNotNegative(seconds, "A time-out");
    loginTimeoutSeconds = seconds;
  }

  @Override
  public Logger getParentLogger() throws SQLFeatureNotSupportedException {
    throw Failures.unsupported("A java.util.logging logger");
  }

  @Override
  public <T> T unwrap(Class<T> type) throws SQLException {
    return SelfWrapper.cast(store != null && type == Store.class ? store : this, type);
  }

  @Override
  public boolean isWrapperFor(@Nullable Class<?> type) {
    return type != null && (type.isInstance(this) || (store != null && type == Store.class));
  }
}

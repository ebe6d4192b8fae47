/** A JDBC driver for the store. Start from {@link io.qcc.jdbc.QccDriver}. */
@SuppressWarnings("module") // The cluster is built after the driver, so javac cannot see it here.
module io.qcc.jdbc {
  requires transitive io.qcc.store;
  requires transitive java.sql;
  requires static org.jspecify;

  exports io.qcc.jdbc;
  exports io.qcc.jdbc.remote to
      io.qcc.cluster;

  uses io.qcc.jdbc.remote.RemoteConnector;

  provides java.sql.Driver with
      io.qcc.jdbc.QccDriver;
}

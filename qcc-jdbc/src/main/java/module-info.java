/** A JDBC driver for the store. Start from {@link io.qcc.jdbc.QccDriver}. */
module io.qcc.jdbc {
  requires transitive io.qcc.store;
  requires transitive java.sql;
  requires static org.jspecify;

  exports io.qcc.jdbc;

  provides java.sql.Driver with
      io.qcc.jdbc.QccDriver;
}

package io.qcc.bench.duckdb;

import io.qcc.store.Query;
import io.qcc.store.Store;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Properties;

/** QCC and DuckDB, both in memory, which the caller loads with the same rows. */
public record Engines(Store store, Connection duck) implements AutoCloseable {
  public static Engines empty(int threads) throws SQLException {
    return new Engines(Store.inMemory(), newDuckDb(threads));
  }

  public static Connection newDuckDb(int threads) throws SQLException {
    Properties settings = new Properties();
    settings.setProperty("threads", Integer.toString(threads));
    return DriverManager.getConnection("jdbc:duckdb:", settings);
  }

  public Answer askQcc(String sql, int threads) {
    return new Answer(store.execute(Query.of(sql).threads(threads)).toList());
  }

  public Answer askDuckDb(String sql) throws SQLException {
    return Answer.of(duck, sql);
  }

  @Override
  public void close() throws SQLException {
    try (store) {
      duck.close();
    }
  }
}

package io.qcc.bench.peer;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/**
 * A durable SQLite database, set up as its best users do. It takes one writer, and its own busy
 * handler sleeps. So the writers queue in the JVM for one connection, whose cache stays valid since
 * no other connection writes. Thread-safe.
 */
public final class Sqlite implements AutoCloseable {
  private static final String SETTINGS =
      "?journal_mode=WAL&synchronous=FULL&cache_size=-262144&mmap_size=2000000000"
          + "&jdbc.get_generated_keys=false";

  /** Uses the writer's connection, or the statements that were prepared on it. */
  public interface Change<T> {
    T apply() throws SQLException;
  }

  private final String url;
  private final Connection writer;
  private final Lock turn = new ReentrantLock();

  public Sqlite(Path folder) throws SQLException {
    this.url = urlIn(folder);
    this.writer = DriverManager.getConnection(url);
    writer.setAutoCommit(false);
  }

  /** Returns the address of a database with these settings. */
  public static String urlIn(Path folder) {
    return "jdbc:sqlite:" + folder.resolve("sqlite.db") + SETTINGS;
  }

  /** Returns a connection for one thread's queries, which the caller closes. */
  public Connection newReader() throws SQLException {
    return DriverManager.getConnection(url);
  }

  /** Returns a statement that may be used only inside {@link #commit}. */
  public PreparedStatement prepare(String sql) {
    return commit(() -> writer.prepareStatement(sql));
  }

  public void execute(String sql) {
    commit(
        () -> {
          try (Statement statement = writer.createStatement()) {
            return statement.execute(sql);
          }
        });
  }

  /** Runs a transaction, and returns once it is durable. A failure ends the benchmark. */
  public <T> T commit(Change<T> change) {
    turn.lock();
    try {
      T result = change.apply();
      writer.commit();
      return result;
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    } finally {
      turn.unlock();
    }
  }

  @Override
  public void close() {
    try {
      writer.close();
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Sets a statement's parameters, and returns it. */
  public static PreparedStatement bind(PreparedStatement statement, Object... values)
      throws SQLException {
    for (int i = 0; i < values.length; i++) {
      statement.setObject(i + 1, values[i]);
    }
    return statement;
  }
}

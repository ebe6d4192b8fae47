package io.qcc.bench.point;

import io.qcc.sim.workload.Faults;
import io.qcc.sim.workload.Workload;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * One kind of point SQL in one database. A deadlock in H2 counts as an abort, and another
 * transaction is tried. Any other failure, and so any in QCC, ends the benchmark.
 */
public final class PointWorkload implements Workload {
  private static final String GENERAL_ERROR = "HY000";
  private static final String DEADLOCK = "40001";
  private static final String LOCK_TIME_OUT = "HYT00";

  private final PointStatement statement;
  private final PointEngine engine;
  private final int accounts;
  private final LongAdder aborts;
  private final String url;
  private final Queue<Connection> connections = new ConcurrentLinkedQueue<>();
  private final AtomicLong ids;
  private final LongAdder expectedChecksum = new LongAdder();

  /** SQLite's writers queue in the JVM for one connection, as its best users have them do. */
  private final Lock sqliteTurn = new ReentrantLock();

  private @Nullable Runnable sqliteClient;

  /** Creates and fills the tables. The folder must be empty, and the accounts a multiple of ten. */
  public PointWorkload(
      PointStatement statement, PointEngine engine, int accounts, Path folder, LongAdder aborts)
      throws SQLException {
    this.statement = statement;
    this.engine = engine;
    this.accounts = accounts;
    this.aborts = aborts;
    this.url = engine.urlIn(folder);
    this.ids = new AtomicLong(accounts);
    Connection connection = connect();
    for (PointTable table : statement.tables) {
      table.create(connection, accounts);
    }
    if (statement == PointStatement.INDEX) {
      try (Statement sql = connection.createStatement()) {
        sql.execute("create index by_shop on accounts (shop)");
      }
    }
    expectedChecksum.add(checksum(connection));
  }

  @Override
  public synchronized Runnable newClient(RandomGenerator random) {
    if (engine != PointEngine.SQLITE) {
      return connectClient(random);
    }
    Runnable shared = sqliteClient != null ? sqliteClient : connectClient(random);
    sqliteClient = shared;
    return () -> {
      sqliteTurn.lock();
      try {
        shared.run();
      } finally {
        sqliteTurn.unlock();
      }
    };
  }

  @Override
  public void resetStatistics() {}

  @Override
  public void validate(Faults faults) {
    try {
      long found = checksum(connect());
      if (found != expectedChecksum.sum()) {
        faults.add("the checksum is " + found + ", not " + expectedChecksum.sum());
      }
    } catch (SQLException e) {
      faults.add(e.toString());
    }
  }

  @Override
  public void close() {
    try {
      for (Connection connection : connections) {
        connection.close();
      }
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Returns a connection that closes with the workload. */
  Connection connect() throws SQLException {
    Connection connection = DriverManager.getConnection(url);
    connections.add(connection);
    return connection;
  }

  private Runnable connectClient(RandomGenerator random) {
    try {
      Connection connection = connect();
      Operation operation =
          statement.preparation.prepare(new Client(connection, engine, accounts, random, ids));
      return () -> {
        while (!tryRun(operation, connection)) {
          aborts.increment();
        }
      };
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  private boolean tryRun(Operation operation, Connection connection) {
    try {
      long added = operation.run();
      if (added != 0) {
        expectedChecksum.add(added);
      }
      return true;
    } catch (SQLException e) {
      rollBackIfDeadlocked(connection, e);
      return false;
    }
  }

  /** It rolls back in any case, or the other clients would wait for its locks for ever. */
  private void rollBackIfDeadlocked(Connection connection, SQLException failure) {
    try {
      if (!connection.getAutoCommit()) {
        connection.rollback();
      }
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
    if (engine != PointEngine.H2 || !isDeadlock(failure)) {
      throw new IllegalStateException(failure);
    }
  }

  /** Where H2's choice of a victim races with that victim, it reports a general error. */
  private static boolean isDeadlock(SQLException failure) {
    String state = failure.getSQLState();
    return DEADLOCK.equals(state) || LOCK_TIME_OUT.equals(state) || GENERAL_ERROR.equals(state);
  }

  private long checksum(Connection connection) throws SQLException {
    long sum = 0;
    for (PointTable table : statement.tables) {
      sum += table.checksum(connection);
    }
    return sum;
  }
}

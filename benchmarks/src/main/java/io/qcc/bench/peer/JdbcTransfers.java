package io.qcc.bench.peer;

import io.qcc.sim.workload.Faults;
import io.qcc.sim.workload.Transfers;
import io.qcc.sim.workload.Workload;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The {@code transfer} workload over JDBC. A conflict is counted, and tried again. */
public final class JdbcTransfers implements Workload {
  private final String url;
  private final int accountCount;
  private final LongAdder aborts;
  private final LongAdder committed = new LongAdder();
  private final Queue<Connection> connections = new ConcurrentLinkedQueue<>();

  /** SQLite takes one writer, and its own busy handler sleeps. Its best users queue in the JVM. */
  private final @Nullable Lock writer;

  public JdbcTransfers(String url, int accountCount, LongAdder aborts) throws SQLException {
    this.url = url;
    this.accountCount = accountCount;
    this.aborts = aborts;
    this.writer = url.startsWith("jdbc:sqlite") ? new ReentrantLock() : null;
    Connection connection = connect();
    try (Statement sql = connection.createStatement()) {
      sql.execute("create table accounts (id integer primary key, balance bigint)");
      sql.execute("create table transfers (source integer, target integer, amount integer)");
      for (int id = 0; id < accountCount; id++) {
        sql.execute("insert into accounts values (" + id + ", " + Transfers.OPENING_BALANCE + ")");
      }
    }
    connection.commit();
  }

  @Override
  public Runnable newClient(RandomGenerator random) {
    try {
      Client client = new Client(connect());
      return () -> {
        int from = random.nextInt(accountCount);
        int to = random.nextInt(accountCount);
        int wanted = 1 + random.nextInt(Transfers.MAX_AMOUNT);
        while (!client.tryTransfer(from, to, wanted)) {
          aborts.increment();
        }
        committed.increment();
      };
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void resetStatistics() {}

  @Override
  public void validate(Faults faults) {
    long[] expected = new long[accountCount];
    long count = 0;
    try (Statement sql = connect().createStatement()) {
      ResultSet transfers = sql.executeQuery("select source, target, amount from transfers");
      for (; transfers.next(); count++) {
        expected[transfers.getInt(1)] -= transfers.getInt(3);
        expected[transfers.getInt(2)] += transfers.getInt(3);
      }
      ResultSet accounts = sql.executeQuery("select id, balance from accounts");
      while (accounts.next()) {
        if (accounts.getLong(2) != Transfers.OPENING_BALANCE + expected[accounts.getInt(1)]
            || count != committed.sum()) {
          faults.add("account " + accounts.getInt(1) + " does not follow from its transfers");
        }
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

  private Connection connect() throws SQLException {
    Connection connection = DriverManager.getConnection(url);
    connection.setAutoCommit(false);
    connections.add(connection);
    return connection;
  }

  private final class Client {
    private final Connection connection;
    private PreparedStatement add;
    private PreparedStatement append;

    Client(Connection connection) throws SQLException {
      this.connection = connection;
      prepare();
    }

    private void prepare() throws SQLException {
      add =
          connection.prepareStatement(
              "update accounts set balance = balance + ? where id = ? and balance >= ?");
      append = connection.prepareStatement("insert into transfers values (?, ?, ?)");
    }

    boolean tryTransfer(int from, int to, int wanted) {
      Optional.ofNullable(writer).ifPresent(Lock::lock);
      try {
        transfer(from, to, wanted);
        return true;
      } catch (SQLException conflict) {
        rollBack(conflict);
        return false;
      } finally {
        Optional.ofNullable(writer).ifPresent(Lock::unlock);
      }
    }

    /** The lower id first, so that row locks cannot deadlock. */
    private void transfer(int from, int to, int wanted) throws SQLException {
      if (to < from) {
        run(add, wanted, to, 0);
      }
      boolean paid = run(add, -wanted, from, wanted);
      if (paid == (to >= from)) {
        run(add, paid ? wanted : -wanted, to, 0);
      }
      run(append, from, to, paid ? wanted : 0);
      connection.commit();
    }

    private boolean run(PreparedStatement statement, int first, int second, int third)
        throws SQLException {
      statement.setInt(1, first);
      statement.setInt(2, second);
      statement.setInt(3, third);
      return statement.executeUpdate() == 1;
    }

    private void rollBack(SQLException conflict) {
      try {
        if (!String.valueOf(conflict.getMessage())
            .matches("(?is).*(conflict|concurrent|\\block|deadlock).*")) {
          throw conflict;
        }
        connection.rollback();
        if (add.isClosed() || append.isClosed()) {
          prepare(); // DuckDB closes a statement that has failed
        }
      } catch (SQLException e) {
        throw new IllegalStateException(conflict);
      }
    }
  }
}

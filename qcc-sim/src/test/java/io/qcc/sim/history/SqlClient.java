package io.qcc.sim.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.jdbc.QccDataSource;
import io.qcc.store.Column;
import io.qcc.store.Query;
import io.qcc.store.Result;
import io.qcc.store.Row;
import io.qcc.store.Store;
import io.qcc.store.Table;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLTransactionRollbackException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;

/** Reads and raises random counters of a store, in each of the ways that there are to do so. */
final class SqlClient implements Callable<List<Trace>> {
  static final int COUNTERS = 6;

  /** Each finds one counter: by its key, a unique value, an index, or a scan. */
  private static final List<String> PATHS = List.of("id", "id", "code", "tag", "tag", "id + 0");

  private final Store store;
  private final long seed;
  private final Random random;
  private final int transactions;
  private final boolean forgetsToBegin;

  /** One access to a counter. A write shows the value that it replaces. */
  private record Access(int row, boolean writes, String path) {
    String query() {
      return "select n from counter where " + path + " = " + row;
    }

    String sql() {
      return writes
          ? "update counter set n = n + 1 where " + path + " = " + row + " returning n - 1"
          : query();
    }
  }

  /**
   * Makes one with a seed of its own.
   *
   * @param forgetsToBegin plants a fault: its JDBC transactions commit each statement
   */
  SqlClient(Store store, long seed, int transactions, boolean forgetsToBegin) {
    this.store = store;
    this.seed = seed;
    this.random = new Random(seed);
    this.transactions = transactions;
    this.forgetsToBegin = forgetsToBegin;
  }

  @Override
  public List<Trace> call() throws SQLException {
    List<Trace> traces = new ArrayList<>();
    try (Connection connection = new QccDataSource(store).getConnection()) {
      while (traces.size() < transactions) {
        int way = random.nextInt(6);
        List<Access> accesses = accesses(way == 0 ? 1 : 3, way != 1);
        int[] seen = new int[accesses.size()];
        long start = System.nanoTime();
        try {
          switch (way) {
            case 0, 1, 2, 3 -> runThroughJdbc(connection, way, accesses, seen);
            case 4 -> runTogether(accesses, seen);
            default -> runBody(accesses, seen);
          }
        } catch (SQLTransactionRollbackException conflict) {
          assertThat(way).as("the way of a transaction that failed").isIn(2, 3);
          connection.rollback();
          continue;
        }
        int[] packed =
            accesses.stream()
                .mapToInt(each -> Trace.access(each.row, each.writes ? Trace.WRITE : Trace.READ))
                .toArray();
        traces.add(
            new Trace("seed " + seed, traces.size(), start, System.nanoTime(), packed, seen));
      }
    }
    return traces;
  }

  /** The ways are: a statement alone, read-only, adding in SQL, and adding in the client. */
  private void runThroughJdbc(Connection connection, int way, List<Access> accesses, int[] seen)
      throws SQLException {
    connection.setReadOnly(way == 1);
    connection.setAutoCommit(way == 0 || forgetsToBegin);
    try (Statement statement = connection.createStatement()) {
      for (int i = 0; i < seen.length; i++) {
        Access access = accesses.get(i);
        ResultSet result = statement.executeQuery(way == 3 ? access.query() : access.sql());
        assertThat(result.next()).isTrue();
        seen[i] = result.getInt(1);
        Thread.yield();
        if (way == 3 && access.writes) {
          statement.execute(
              "update counter set n = " + (seen[i] + 1) + " where id = " + access.row);
        }
      }
    }
    if (!connection.getAutoCommit()) {
      connection.commit();
    }
  }

  private void runTogether(List<Access> accesses, int[] seen) {
    List<Result> results =
        store.executeAll(accesses.stream().map(access -> Query.of(access.sql())).toList());
    Arrays.setAll(seen, i -> ((Number) results.get(i).toList().get(0).get(0)).intValue());
  }

  private void runBody(List<Access> accesses, int[] seen) {
    Table table = store.table("counter");
    Column n = table.column("n");
    io.qcc.store.Rows rows = io.qcc.store.Rows.create();
    for (Access access : accesses) {
      rows = access.writes ? rows.write(table, access.row) : rows.read(table, access.row);
    }
    store.run(
        rows,
        txn -> {
          for (int i = 0; i < seen.length; i++) {
            Row row = txn.get(table, accesses.get(i).row);
            seen[i] = (int) row.getLong(n);
            if (accesses.get(i).writes) {
              row.set(n, seen[i] + 1L);
            }
          }
        });
  }

  private List<Access> accesses(int count, boolean mayWrite) {
    List<Access> accesses = new ArrayList<>();
    for (int row : random.ints(0, COUNTERS).distinct().limit(count).toArray()) {
      String path = PATHS.get(random.nextInt(PATHS.size()));
      accesses.add(new Access(row, mayWrite && random.nextBoolean(), path));
    }
    return accesses;
  }
}

package io.qcc.bench.jmh;

import io.qcc.bench.compare.Scratch;
import io.qcc.bench.peer.JdbcTransfers;
import io.qcc.bench.peer.Sqlite;
import io.qcc.bench.peer.SqliteFees;
import io.qcc.sim.tpcc.Tpcc;
import io.qcc.sim.workload.StoreFees;
import io.qcc.sim.workload.Transfers;
import io.qcc.sim.workload.Work;
import io.qcc.sim.workload.Workload;
import io.qcc.store.Store;
import java.io.IOException;
import java.sql.SQLException;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** The store's transactions, and its peers'. */
@State(Scope.Benchmark)
public class StoreBenchmark extends WorkloadBenchmark {
  /** What runs the transactions. */
  public enum Engine {
    QCC,
    QCC_DURABLE,
    QCC_TPCC,
    QCC_FEES,
    H2,
    SQLITE,
    SQLITE_FEES,
    DUCKDB
  }

  @Param({"QCC", "H2"})
  public Engine engine = Engine.QCC;

  /** Accounts, or warehouses. */
  @Param("1000")
  public int rows;

  private final Scratch scratch = new Scratch();

  @Override
  Workload open() throws Exception {
    return switch (engine) {
      case QCC -> new Transfers(Store.inMemory(), rows, Work.NONE, null);
      case QCC_DURABLE -> new Transfers(Store.open(scratch.folder()), rows, Work.NONE, null);
      case QCC_TPCC -> new Tpcc(Store.inMemory(), rows, Work.NONE, null);
      case QCC_FEES -> new StoreFees(Store.open(scratch.folder()), rows, Work.NONE, null);
      case H2 -> jdbc("jdbc:h2:mem:bank");
      case SQLITE ->
          jdbc(
              "jdbc:sqlite:"
                  + scratch.folder().resolve("db")
                  + "?journal_mode=WAL&synchronous=FULL");
      case SQLITE_FEES -> new SqliteFees(new Sqlite(scratch.folder()), rows);
      case DUCKDB -> jdbc("jdbc:duckdb:" + scratch.folder().resolve("db"));
    };
  }

  @Override
  void cleanUp() throws IOException {
    scratch.close();
  }

  private Workload jdbc(String url) throws SQLException {
    return new JdbcTransfers(url, rows, Gauges.ABORTS);
  }
}

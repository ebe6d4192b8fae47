package io.qcc.bench.tpch;

import io.qcc.bench.compare.LoopContender;
import io.qcc.bench.compare.Scratch;
import io.qcc.bench.duckdb.Answer;
import io.qcc.bench.duckdb.Engines;
import io.qcc.store.CsvLoad;
import io.qcc.store.Store;
import io.trino.tpch.TpchTable;
import java.io.IOException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import org.jspecify.annotations.Nullable;

/** The same rows in QCC and in DuckDB, both in memory, and made when they are first needed. */
public final class Tpch implements AutoCloseable {
  private static final String CHECKSUM =
      "select count(*), sum(l_extendedprice), max(l_shipdate) from lineitem";

  private final Scratch scratch = new Scratch();
  private final double scale;
  private final int threads;
  private @Nullable Engines engines;

  public Tpch(double scale, int threads) {
    this.scale = scale;
    this.threads = threads;
  }

  public LoopContender.Loop queryInQcc(String sql) throws IOException, SQLException {
    Answer expected = askDuckDb(sql);
    return (QueryLoop) () -> askQcc(sql, threads).requireSameAs(expected);
  }

  public LoopContender.Loop queryInDuckDb(String sql) throws IOException, SQLException {
    Answer expected = askDuckDb(sql);
    PreparedStatement prepared = engines().duck().prepareStatement(sql);
    return (QueryLoop) () -> Answer.of(prepared).requireSameAs(expected);
  }

  public LoopContender.Loop loadInQcc() throws IOException, SQLException {
    Answer expected = askDuckDb(CHECKSUM);
    return () -> {
      try (Store store = Store.inMemory()) {
        load(files(), store);
        new Answer(store.execute(CHECKSUM).toList()).requireSameAs(expected);
      }
    };
  }

  public LoopContender.Loop loadInDuckDb() throws IOException, SQLException {
    Answer expected = askDuckDb(CHECKSUM);
    return () -> {
      try (Connection duck = Engines.newDuckDb(threads)) {
        load(files(), duck);
        Answer.of(duck, CHECKSUM).requireSameAs(expected);
      }
    };
  }

  @Override
  public void close() throws IOException, SQLException {
    if (engines != null) {
      engines.close();
    }
    scratch.close();
  }

  Answer askQcc(String sql, int threadCount) throws IOException, SQLException {
    return engines().askQcc(sql, threadCount);
  }

  Answer askDuckDb(String sql) throws IOException, SQLException {
    return engines().askDuckDb(sql);
  }

  static void load(TpchFiles files, Store store) throws IOException {
    for (TpchTable<?> table : TpchTable.getTables()) {
      store.execute(TpchSchema.forQcc(table));
      store.load(CsvLoad.of(files.of(table)));
    }
  }

  static void load(TpchFiles files, Connection duck) throws SQLException {
    try (Statement statement = duck.createStatement()) {
      for (TpchTable<?> table : TpchTable.getTables()) {
        String path = files.of(table).toString().replace("'", "''");
        statement.execute(TpchSchema.forDuckDb(table));
        statement.execute("copy " + table.getTableName() + " from '" + path + "' (header)");
      }
    }
  }

  private Engines engines() throws IOException, SQLException {
    if (engines == null) {
      files().write(scale);
      engines = Engines.empty(threads);
      load(files(), engines.store());
      load(files(), engines.duck());
      System.gc();
    }
    return engines;
  }

  private TpchFiles files() throws IOException {
    return new TpchFiles(scratch.folder());
  }

  /** A full collection of a heap that holds the tables takes as long as all of a query's turns. */
  private interface QueryLoop extends LoopContender.Loop {
    @Override
    default boolean collectsGarbageFirst() {
      return false;
    }
  }
}

package io.qcc.bench.ssb;

import io.qcc.bench.compare.LoopContender;
import io.qcc.bench.compare.Scratch;
import io.qcc.store.CsvLoad;
import io.qcc.store.Query;
import io.qcc.store.Store;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The same rows in QCC and in DuckDB, both in memory, and made when they are first needed. */
public final class Ssb implements AutoCloseable {
  private static final Map<String, String> KEYS =
      Map.of(
          "customer",
          "c_custkey",
          "supplier",
          "s_suppkey",
          "part",
          "p_partkey",
          "date",
          "d_datekey");

  private final Scratch scratch = new Scratch();
  private final double scale;
  private final int threads;
  private @Nullable Engines engines;

  public Ssb(double scale, int threads) {
    this.scale = scale;
    this.threads = threads;
  }

  /** Each answer is compared with DuckDB's. */
  public LoopContender.Loop queryInQcc(String sql, boolean withView) throws Exception {
    Store store = engines().store;
    store.execute("drop materialized view if exists by_nations");
    if (withView) {
      store.execute(SsbQueries.VIEW);
      // Such a query is mostly planning, which runs once in each, and so is slow to be compiled.
      IntStream.range(0, 6_000).forEach(i -> store.execute(sql).toList());
    }
    String expected = engines().ask(sql);
    return () ->
        require(expected, store.execute(Query.of(sql).threads(threads)).toList().toString());
  }

  public LoopContender.Loop queryInDuckDb(String sql) throws Exception {
    Engines both = engines();
    PreparedStatement prepared = both.duck.prepareStatement(sql);
    String expected = both.store.execute(sql).toList().toString();
    return () -> require(expected, Engines.textOf(prepared));
  }

  public LoopContender.Loop loadInQcc() throws Exception {
    String check = "select count(*), sum(lo_revenue) from lineorder";
    String expected = engines().ask(check);
    return () -> {
      try (Store store = Store.inMemory()) {
        store.load(CsvLoad.of(file("lineorder")));
        require(expected, store.execute(check).toList().toString());
      }
    };
  }

  public LoopContender.Loop loadInDuckDb() throws Exception {
    engines();
    return () -> {
      try (Connection duck = connect()) {
        load(duck, "lineorder");
      }
    };
  }

  /** Returns what the store takes of the heap for each fact row, dimensions included. */
  public double bytesPerRow() throws Exception {
    return engines().bytesPerRow;
  }

  @Override
  public void close() throws IOException, SQLException {
    if (engines != null) {
      engines.store.close();
      engines.duck.close();
    }
    scratch.close();
  }

  private Engines engines() throws IOException, SQLException {
    if (engines == null) {
      new SsbFiles(scratch.folder(), scale).write();
      Connection duck = connect();
      long before = usedHeap();
      Store store = Store.inMemory();
      for (Map.Entry<String, String> dimension : KEYS.entrySet()) {
        store.load(CsvLoad.of(file(dimension.getKey())).key(dimension.getValue()));
        load(duck, dimension.getKey());
      }
      long rows = store.load(CsvLoad.of(file("lineorder"))).rows();
      load(duck, "lineorder");
      engines = new Engines(store, duck, (double) (usedHeap() - before) / rows);
    }
    return engines;
  }

  private Path file(String table) throws IOException {
    return scratch.folder().resolve(table + ".csv");
  }

  private Connection connect() throws SQLException {
    Properties settings = new Properties();
    settings.setProperty("threads", Integer.toString(threads));
    return DriverManager.getConnection("jdbc:duckdb:", settings);
  }

  private void load(Connection duck, String table) throws IOException, SQLException {
    try (PreparedStatement create =
        duck.prepareStatement("create table " + table + " as from read_csv(?)")) {
      create.setString(1, file(table).toString());
      create.execute();
    }
  }

  private static void require(String expected, String rows) {
    if (!expected.equals(rows)) {
      throw new IllegalStateException("One engine gave " + rows + ", and the other " + expected);
    }
  }

  private static long usedHeap() {
    System.gc();
    return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }

  private record Engines(Store store, Connection duck, double bytesPerRow) {
    String ask(String sql) throws SQLException {
      try (PreparedStatement statement = duck.prepareStatement(sql)) {
        return textOf(statement);
      }
    }

    static String textOf(PreparedStatement statement) throws SQLException {
      List<List<Object>> rows = new ArrayList<>();
      try (ResultSet result = statement.executeQuery()) {
        int width = result.getMetaData().getColumnCount();
        while (result.next()) {
          List<Object> row = new ArrayList<>();
          for (int column = 1; column <= width; column++) {
            row.add(result.getObject(column));
          }
          rows.add(row);
        }
      }
      return rows.toString();
    }
  }
}

package io.qcc.bench.ssb;

import io.qcc.bench.compare.LoopContender;
import io.qcc.bench.compare.Scratch;
import io.qcc.bench.duckdb.Answer;
import io.qcc.bench.duckdb.Engines;
import io.qcc.store.CsvLoad;
import io.qcc.store.Store;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.Map;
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
  private double bytesPerRow;

  public Ssb(double scale, int threads) {
    this.scale = scale;
    this.threads = threads;
  }

  /** Each answer is compared with DuckDB's. */
  public LoopContender.Loop queryInQcc(String sql, boolean withView) throws Exception {
    Store store = engines().store();
    store.execute("drop materialized view if exists by_nations");
    if (withView) {
      store.execute(SsbQueries.VIEW);
      // Such a query is mostly planning, which runs once in each, and so is slow to be compiled.
      IntStream.range(0, 6_000).forEach(i -> store.execute(sql).toList());
    }
    Engines both = engines();
    Answer expected = both.askDuckDb(sql);
    return () -> both.askQcc(sql, threads).requireSameAs(expected);
  }

  public LoopContender.Loop queryInDuckDb(String sql) throws Exception {
    Engines both = engines();
    PreparedStatement prepared = both.duck().prepareStatement(sql);
    Answer expected = both.askDuckDb(sql);
    return () -> Answer.of(prepared).requireSameAs(expected);
  }

  public LoopContender.Loop loadInQcc() throws Exception {
    String check = "select count(*), sum(lo_revenue) from lineorder";
    Answer expected = engines().askDuckDb(check);
    return () -> {
      try (Store store = Store.inMemory()) {
        store.load(CsvLoad.of(file("lineorder")));
        new Answer(store.execute(check).toList()).requireSameAs(expected);
      }
    };
  }

  public LoopContender.Loop loadInDuckDb() throws Exception {
    engines();
    return () -> {
      try (Connection duck = Engines.newDuckDb(threads)) {
        load(duck, "lineorder");
      }
    };
  }

  /** Returns what the store takes of the heap for each fact row, dimensions included. */
  public double bytesPerRow() throws Exception {
    engines();
    return bytesPerRow;
  }

  @Override
  public void close() throws IOException, SQLException {
    if (engines != null) {
      engines.close();
    }
    scratch.close();
  }

  private Engines engines() throws IOException, SQLException {
    if (engines == null) {
      new SsbFiles(scratch.folder(), scale).write();
      Connection duck = Engines.newDuckDb(threads);
      long before = usedHeap();
      Store store = Store.inMemory();
      for (Map.Entry<String, String> dimension : KEYS.entrySet()) {
        store.load(CsvLoad.of(file(dimension.getKey())).key(dimension.getValue()));
        load(duck, dimension.getKey());
      }
      long rows = store.load(CsvLoad.of(file("lineorder"))).rows();
      load(duck, "lineorder");
      engines = new Engines(store, duck);
      bytesPerRow = (double) (usedHeap() - before) / rows;
    }
    return engines;
  }

  private Path file(String table) throws IOException {
    return scratch.folder().resolve(table + ".csv");
  }

  private void load(Connection duck, String table) throws IOException, SQLException {
    try (PreparedStatement create =
        duck.prepareStatement("create table " + table + " as from read_csv(?)")) {
      create.setString(1, file(table).toString());
      create.execute();
    }
  }

  private static long usedHeap() {
    System.gc();
    return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }
}

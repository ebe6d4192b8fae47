package io.qcc.bench;

import io.qcc.bench.compare.Comparison;
import io.qcc.bench.compare.Contender;
import io.qcc.bench.compare.JmhContender;
import io.qcc.bench.jmh.StoreBenchmark;
import io.qcc.bench.jmh.StoreBenchmark.Engine;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The comparisons of the store's transactions. */
final class StoreSuite {
  private static final int DURABLE_THREADS = 32;

  private StoreSuite() {}

  static List<Comparison> comparisons(int cores) {
    List<Comparison> all = new ArrayList<>();
    for (int accounts : new int[] {1000, 10}) {
      double scale = accounts == 1000 ? 1 : Double.NaN; // the few accounts are for the aborts

      String work = "transfer among " + accounts + " accounts";
      all.add(
          new Comparison(
                  "transfer-memory-" + accounts,
                  work + "; threads: " + cores,
                  by("QCC", Engine.QCC, accounts, cores))
              .against(by("H2", Engine.H2, accounts, cores), 10 * scale));
      all.add(
          new Comparison(
                  "transfer-durable-" + accounts,
                  work + ", durable; threads: " + DURABLE_THREADS,
                  by("QCC", Engine.QCC_DURABLE, accounts, DURABLE_THREADS))
              .against(by("SQLite", Engine.SQLITE, accounts, DURABLE_THREADS), 5 * scale)
              .against(by("DuckDB", Engine.DUCKDB, accounts, DURABLE_THREADS)));
    }
    all.add(
        new Comparison(
                "transfer-durable-alone",
                "transfer among 1000 accounts, durable; threads: 1",
                by("QCC", Engine.QCC_DURABLE, 1000, 1))
            .against(by("SQLite", Engine.SQLITE, 1000, 1), 1));
    all.add(
        new Comparison(
                "tpcc",
                "NewOrder and Payment; threads: " + cores,
                by("a warehouse each", Engine.QCC_TPCC, cores, cores))
            .against(by("one warehouse", Engine.QCC_TPCC, 1, cores)));
    all.add(
        new Comparison(
                "fee-durable",
                "fee among 1000 accounts, durable; threads: " + DURABLE_THREADS,
                by("QCC", Engine.QCC_FEES, 1000, DURABLE_THREADS))
            .against(by("SQLite", Engine.SQLITE_FEES, 1000, DURABLE_THREADS), 15));
    return all;
  }

  private static Contender by(String name, Engine engine, int rows, int threads) {
    return new JmhContender(
        name, StoreBenchmark.class, "commit", threads, Map.of("engine", engine, "rows", rows));
  }
}

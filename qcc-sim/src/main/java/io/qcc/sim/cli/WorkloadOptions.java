package io.qcc.sim.cli;

import io.qcc.api.Scheduler;
import io.qcc.sim.history.RecordedCounters;
import io.qcc.sim.tpcc.Tpcc;
import io.qcc.sim.workload.AccessPattern;
import io.qcc.sim.workload.AdjacentRows;
import io.qcc.sim.workload.ArrayCounters;
import io.qcc.sim.workload.CounterTable;
import io.qcc.sim.workload.CounterWorkload;
import io.qcc.sim.workload.FeeLedger;
import io.qcc.sim.workload.FeeLedger.FeeAccess;
import io.qcc.sim.workload.FeeWorkload;
import io.qcc.sim.workload.Speculation;
import io.qcc.sim.workload.StoreBookings;
import io.qcc.sim.workload.StoreCounters;
import io.qcc.sim.workload.StoreFees;
import io.qcc.sim.workload.Transfers;
import io.qcc.sim.workload.Work;
import io.qcc.sim.workload.Workload;
import io.qcc.sim.workload.ZipfRows;
import io.qcc.store.Store;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** The options of {@code qcc sim} that say what the transactions do. */
final class WorkloadOptions {
  private static final long COUNTER_BYTES_PER_ROW = 16;

  enum Kind {
    ROWS,
    YCSB,
    TRANSFER,
    TPCC,
    FEE,
    BOOKING;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  @Option(
      names = "--workload",
      paramLabel = "NAME",
      description = "One of ${COMPLETION-CANDIDATES}. Default: rows.")
  Kind kind = Kind.ROWS;

  @Option(
      names = "--keys",
      paramLabel = "N",
      converter = Range.Keys.class,
      description = "ycsb: the rows in a transaction. Default: 16.")
  int keys = 16;

  @Option(
      names = "--theta",
      paramLabel = "T",
      converter = Range.Theta.class,
      description = "ycsb: the skew; 0 is uniform. Default: 0.99.")
  double theta = 0.99;

  @Option(
      names = "--writes",
      paramLabel = "SHARE",
      converter = Range.Share.class,
      description = "ycsb: the share of writes, from 0 to 1. Default: 0.5.")
  double writeShare = 0.5;

  @Option(
      names = "--work-us",
      paramLabel = "N",
      converter = Range.UpToMillion.class,
      description = "Microseconds of computation in each body. Default: 0.")
  double workMicros;

  @Option(names = "--opportunistic", description = "Compute while waiting; redo if rows changed.")
  boolean opportunistic;

  @Option(names = "--bare", description = "Run on a plain array instead of the column store.")
  boolean bare;

  @Option(
      names = "--check-history",
      description = "Record every transaction, and check for strict serializability.")
  boolean checkHistory;

  @Option(
      names = "--db",
      paramLabel = "DIR",
      description = "Run on a durable store in this folder.")
  @Nullable Path db;

  void refuseMistakes(CommandLine command, int rows) {
    refuseUnless(
        kind == Kind.YCSB, command, "needs --workload ycsb", "--keys", "--theta", "--writes");
    refuseUnless(isCounters(), command, "needs --workload rows or ycsb", "--check-history");
    refuseUnless(!appendsRows(), command, "needs --workload rows, ycsb or fee", "--bare");
    refuseUnless(!bare, command, "cannot go with --bare", "--db");
    if (kind == Kind.FEE && rows < FeeLedger.MIN_ACCOUNTS) {
      throw new ParameterException(
          command, "ROWS must be at least " + FeeLedger.MIN_ACCOUNTS + " for --workload fee");
    }
    long mostRows = Runtime.getRuntime().maxMemory() * 3 / 4 / bytesPerRow();
    if (rows > mostRows) {
      throw new ParameterException(
          command, "ROWS may be at most " + mostRows + " in this heap; raise -Xmx in JAVA_OPTS");
    }
  }

  /** Whether transactions leave rows behind, so that a longer run needs more memory. */
  boolean appendsRows() {
    return kind == Kind.TRANSFER || kind == Kind.TPCC || kind == Kind.BOOKING;
  }

  int maxAccesses(int rows) {
    return kind == Kind.YCSB ? Math.min(keys, rows) : new AdjacentRows(rows).maxAccesses();
  }

  Workload open(int rows, Supplier<Scheduler> schedulers, @Nullable Speculation speculation)
      throws IOException {
    Work work = Work.ofMicros(workMicros);
    if (bare && kind == Kind.FEE) {
      FeeLedger ledger = new FeeLedger(rows, FeeAccess.ACCUMULATED, work::perform);
      return new FeeWorkload(schedulers.get(), ledger, speculation);
    } else if (bare) {
      return counters(rows, new ArrayCounters(schedulers.get(), rows, speculation), work);
    }
    Store store = db == null ? Store.inMemory() : Store.open(db);
    try {
      return switch (kind) {
        case TRANSFER -> new Transfers(store, rows, work, speculation).audited();
        case TPCC -> new Tpcc(store, rows, work, speculation);
        case ROWS, YCSB -> counters(rows, new StoreCounters(store, rows, speculation), work);
        case FEE -> new StoreFees(store, rows, work, speculation);
        case BOOKING ->
            new StoreBookings(store, rows, StoreBookings.Search.BOUNDED, work, speculation);
      };
    } catch (IllegalStateException refused) {
      store.close();
      throw refused;
    }
  }

  private long bytesPerRow() {
    return kind == Kind.TPCC
        ? Tpcc.BYTES_PER_WAREHOUSE
        : COUNTER_BYTES_PER_ROW
            + (bare || db != null ? 0 : StoreCounters.BYTES_PER_ROW)
            + (kind == Kind.YCSB ? ZipfRows.BYTES_PER_ROW : 0);
  }

  private boolean isCounters() {
    return kind == Kind.ROWS || kind == Kind.YCSB;
  }

  private Workload counters(int rows, CounterTable table, Work work) {
    AccessPattern pattern =
        kind == Kind.YCSB ? new ZipfRows(rows, keys, theta, writeShare) : new AdjacentRows(rows);
    return new CounterWorkload(pattern, checkHistory ? new RecordedCounters(table) : table, work);
  }

  static void refuseUnless(boolean allowed, CommandLine command, String why, String... options) {
    for (String option : options) {
      if (!allowed && command.getParseResult().hasMatchedOption(option)) {
        throw new ParameterException(command, option + " " + why);
      }
    }
  }
}

package io.qcc.bench;

import static io.qcc.bench.point.PointStatement.SORTED_TRANSFER;
import static io.qcc.bench.point.PointStatement.TRANSFER;

import io.qcc.bench.compare.Comparison;
import io.qcc.bench.compare.Contender;
import io.qcc.bench.compare.JmhContender;
import io.qcc.bench.compare.Outcome;
import io.qcc.bench.jmh.BesideReadsBenchmark;
import io.qcc.bench.jmh.PointSqlBenchmark;
import io.qcc.bench.point.PointEngine;
import io.qcc.bench.point.PointStatement;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Point SQL through JDBC, beside H2 and SQLite. */
final class PointSqlSuite {
  private static final Set<PointStatement> WITH_TARGET =
      EnumSet.range(PointStatement.SELECT, TRANSFER);

  /** Nothing was tuned on these, so they show how far the others' figures carry. */
  private static final Set<PointStatement> OTHERS =
      EnumSet.range(PointStatement.STRING_KEY, PointStatement.BATCH);

  private static final int HOT_ACCOUNTS = 10;
  private static final int HOT_THREADS = 8;
  private static final int DURABLE_THREADS = 32;
  private static final int READS_PER_SECOND = 1000;

  private PointSqlSuite() {}

  static List<Comparison> comparisons(int accounts, int cores) {
    List<Comparison> all = new ArrayList<>();
    WITH_TARGET.forEach(each -> all.add(inMemory(each, accounts, cores, 1)));
    all.add(hot("sql-transfer-hot", "H2, sorted", SORTED_TRANSFER, 1.5));
    all.add(hot("sql-deadlocks", "H2, unsorted", TRANSFER, Double.NaN));
    all.add(durable(accounts));
    all.add(
        new Comparison(
                "sql-beside-reads",
                work("transfer from Java", accounts, cores),
                writers("beside 1,000 reads a second", READS_PER_SECOND, accounts, cores))
            .against(writers("alone", 0, accounts, cores), 0.95));
    OTHERS.forEach(each -> all.add(inMemory(each, accounts, cores, Double.NaN).withShortWarmup()));
    return all;
  }

  /** Returns the geometric mean of each group of statements that has run whole. */
  static List<Outcome> summaries(List<Outcome> outcomes) {
    return Stream.of(
            mean("sql", "point SQL", WITH_TARGET, outcomes, 2),
            mean("sql-other", "other point SQL", OTHERS, outcomes, Double.NaN))
        .flatMap(Optional::stream)
        .toList();
  }

  private static Optional<Outcome> mean(
      String id, String name, Set<PointStatement> group, List<Outcome> outcomes, double target) {
    List<String> ids = group.stream().map(PointSqlSuite::idOf).toList();
    List<Outcome> parts = outcomes.stream().filter(each -> ids.contains(each.id())).toList();
    String work = name + ", the geometric mean of " + ids.size() + " kinds";
    return parts.size() < ids.size()
        ? Optional.empty()
        : Optional.of(Outcome.geometricMean(id, work, parts, target));
  }

  private static Comparison inMemory(
      PointStatement statement, int accounts, int threads, double target) {
    PointStatement ofPeer = statement == TRANSFER ? SORTED_TRANSFER : statement;
    return new Comparison(
            idOf(statement),
            work(statement.description(), accounts, threads),
            by("QCC", PointEngine.QCC, statement, accounts, threads))
        .against(by("H2", PointEngine.H2, ofPeer, accounts, threads), target);
  }

  private static Comparison hot(String id, String peer, PointStatement ofPeer, double target) {
    return new Comparison(
            id,
            work(TRANSFER.description(), HOT_ACCOUNTS, HOT_THREADS),
            by("QCC, unsorted", PointEngine.QCC, TRANSFER, HOT_ACCOUNTS, HOT_THREADS))
        .against(by(peer, PointEngine.H2, ofPeer, HOT_ACCOUNTS, HOT_THREADS), target);
  }

  private static Comparison durable(int accounts) {
    return new Comparison(
            "sql-transfer-durable",
            work(TRANSFER.description() + ", durable", accounts, DURABLE_THREADS),
            by("QCC", PointEngine.QCC_DURABLE, TRANSFER, accounts, DURABLE_THREADS))
        .against(by("SQLite", PointEngine.SQLITE, TRANSFER, accounts, DURABLE_THREADS), 8);
  }

  private static String idOf(PointStatement statement) {
    return (OTHERS.contains(statement) ? "sql-other-" : "sql-") + statement.id();
  }

  private static String work(String what, int accounts, int threads) {
    return String.format(Locale.ROOT, "%s; accounts: %,d; threads: %d", what, accounts, threads);
  }

  private static Contender by(
      String name, PointEngine engine, PointStatement statement, int accounts, int threads) {
    Map<String, Object> params =
        Map.of("engine", engine, "statement", statement, "accounts", accounts);
    return new JmhContender(name, PointSqlBenchmark.class, "commit", threads, params);
  }

  private static Contender writers(String name, int reads, int accounts, int threads) {
    Map<String, Object> params = Map.of("readsPerSecond", reads, "accounts", accounts);
    return new JmhContender(name, BesideReadsBenchmark.class, "commit", threads, params);
  }
}

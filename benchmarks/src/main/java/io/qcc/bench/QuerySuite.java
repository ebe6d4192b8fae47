package io.qcc.bench;

import io.qcc.bench.compare.Comparison;
import io.qcc.bench.compare.Contender;
import io.qcc.bench.compare.LoopContender;
import io.qcc.bench.compare.Outcome;
import io.qcc.bench.jmh.WorkloadBenchmark;
import io.qcc.bench.ssb.Ssb;
import io.qcc.bench.ssb.SsbQueries;
import io.qcc.sim.workload.Transfers;
import io.qcc.sim.workload.Work;
import io.qcc.store.Query;
import io.qcc.store.Store;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** The comparisons of the store's queries. */
final class QuerySuite {
  private static final String SSB = "ssb-q";
  private static final int ACCOUNTS = 100_000;

  private QuerySuite() {}

  static List<Comparison> comparisons(Ssb ssb) {
    List<Comparison> all = new ArrayList<>();
    SsbQueries.ALL.forEach((id, sql) -> all.add(query(ssb, SSB + id, sql, false, 1 / 1.5)));
    all.add(query(ssb, "ssb-view", Objects.requireNonNull(SsbQueries.ALL.get("3.1")), true, 50));
    all.add(
        new Comparison(
                "ssb-load",
                "loading the fact table from CSV",
                new LoopContender("QCC", ssb::loadInQcc))
            .against(new LoopContender("DuckDB", ssb::loadInDuckDb), 0.5)
            .noting(() -> String.format(Locale.ROOT, "%.0f bytes a row", ssb.bytesPerRow())));
    String work = " among 100,000 accounts";
    all.add(
        new Comparison("live-writer", "transfer" + work, live("beside a looping sum", true, true))
            .against(live("alone", true, false)));
    all.add(
        new Comparison(
                "live-query", "the sum of balances" + work, live("beside a writer", false, true))
            .against(live("alone", false, false)));
    return all;
  }

  /** Returns the geometric mean of the 13 queries, if they have all run. */
  static Optional<Outcome> summary(List<Outcome> outcomes) {
    List<Outcome> queries =
        outcomes.stream().filter(outcome -> outcome.id().startsWith(SSB)).toList();
    return queries.size() < SsbQueries.ALL.size()
        ? Optional.empty()
        : Optional.of(
            Outcome.geometricMean(
                "ssb", "SSB-derived, the 13 queries' geometric mean", queries, 1.5));
  }

  private static Comparison query(Ssb ssb, String id, String sql, boolean withView, double target) {
    return new Comparison(
            id,
            withView ? "SSB-derived 3.1, under a materialized view" : "SSB-derived",
            new LoopContender("QCC", () -> ssb.queryInQcc(sql, withView)))
        .against(new LoopContender("DuckDB", () -> ssb.queryInDuckDb(sql)), target);
  }

  private static Contender live(String name, boolean timesWriter, boolean both) {
    return new LoopContender(name, () -> new Live(timesWriter, both));
  }

  /** A thread of transfers, a thread of queries on the rows that those write, or both. */
  private static final class Live implements LoopContender.Loop {
    private final Store store = Store.inMemory();
    private final Transfers transfers = new Transfers(store, ACCOUNTS, Work.NONE, null);
    private final Runnable timed;
    private final @Nullable Runnable rival;

    Live(boolean timesWriter, boolean both) {
      Runnable writer = transfers.newClient(new SplittableRandom(1));
      timed = timesWriter ? writer : this::sum;
      rival = !both ? null : timesWriter ? this::sum : writer;
    }

    @Override
    public void step() {
      timed.run();
    }

    @Override
    public @Nullable Runnable rival() {
      return rival;
    }

    @Override
    public void finish() {
      WorkloadBenchmark.validateAndClose(transfers);
    }

    private void sum() {
      List<?> total =
          store.execute(Query.of("select sum(balance) from accounts").threads(1)).toList().get(0);
      if (!total.equals(List.of(BigDecimal.valueOf(Transfers.OPENING_BALANCE * ACCOUNTS)))) {
        throw new IllegalStateException("A query saw a total of " + total);
      }
    }
  }
}

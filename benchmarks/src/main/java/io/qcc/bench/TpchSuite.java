package io.qcc.bench;

import io.qcc.bench.compare.Comparison;
import io.qcc.bench.compare.LoopContender;
import io.qcc.bench.compare.Outcome;
import io.qcc.bench.tpch.NamedQuery;
import io.qcc.bench.tpch.Tpch;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** The comparisons on TPC-H's tables: its queries, other shapes of query, and the load. */
final class TpchSuite {
  /** The ratio that even the slowest query is meant to reach. */
  private static final double FLOOR = 0.5;

  private static final List<Group> GROUPS =
      List.of(
          new Group("tpch", "TPC-H's 22 queries", NamedQuery.tpch(), 1.2),
          new Group("shape", "a dozen other shapes of query", NamedQuery.shapes(), 1));

  private TpchSuite() {}

  static List<Comparison> comparisons(Tpch tpch) {
    List<Comparison> all = new ArrayList<>();
    for (Group group : GROUPS) {
      for (NamedQuery query : group.queries) {
        all.add(
            new Comparison(
                    group.idOf(query),
                    query.description(),
                    new LoopContender("QCC", () -> tpch.queryInQcc(query.sql())))
                .against(new LoopContender("DuckDB", () -> tpch.queryInDuckDb(query.sql())), FLOOR)
                .withShortWarmup()
                .withShortTurns());
      }
    }
    all.add(
        new Comparison(
                "tpch-load",
                "loading TPC-H's eight tables from CSV",
                new LoopContender("QCC", tpch::loadInQcc))
            .against(new LoopContender("DuckDB", tpch::loadInDuckDb), 0.8));
    return all;
  }

  /** Returns the geometric mean and the slowest query of each group that has run in full. */
  static List<Outcome> summaries(List<Outcome> outcomes) {
    List<Outcome> summaries = new ArrayList<>();
    for (Group group : GROUPS) {
      List<String> ids = group.queries.stream().map(group::idOf).toList();
      List<Outcome> own = outcomes.stream().filter(each -> ids.contains(each.id())).toList();
      if (own.size() == ids.size()) {
        Outcome slowest =
            Collections.min(
                own, Comparator.comparingDouble(each -> each.lines().get(1).ratio().median()));
        summaries.add(
            Outcome.geometricMean(
                group.id, group.work + ", as a geometric mean", own, group.target));
        summaries.add(
            new Outcome(
                group.id + "-slowest", slowest.work() + ", the lowest ratio", slowest.lines()));
      }
    }
    return summaries;
  }

  private record Group(String id, String work, List<NamedQuery> queries, double target) {
    String idOf(NamedQuery query) {
      return id + "-" + query.name();
    }
  }
}

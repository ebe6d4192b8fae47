package io.qcc.store.session;

import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.plan.IndexDefinition;
import io.qcc.store.plan.LookupPlan;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.planner.Planner;
import io.qcc.store.sql.bind.BoundCatalog;
import io.qcc.store.table.Layout;
import io.qcc.store.table.TableVersion;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Says how a {@link LookupPlan} runs, in the words that EXPLAIN has for a scan. */
final class LookupExplanation {
  private LookupExplanation() {}

  static List<String> of(
      LookupPlan plan, ParameterValues values, PinnedSnapshot snapshot, BoundCatalog bound) {
    QueryPlan query = plan.query();
    List<String> lines = new ArrayList<>();
    for (LookupPlan.Step step : plan.steps()) {
      TableVersion table = snapshot.table(query.sources().get(step.source()).relation().name());
      String join = lines.isEmpty() ? "" : step.left() ? "left join: " : "join: ";
      lines.add(join + searchOf(step, table, bound));
    }
    if (!query.filters().isEmpty()) {
      lines.add("filter by " + query.filters().size() + " condition(s)");
    }
    QueryPlan.Aggregation groups = query.aggregation();
    if (plan.firstValueDecides()) {
      lines.add("stop at the first value");
    } else if (groups != null) {
      lines.add(
          "group by " + groups.keys().size() + " key(s) in " + groups.sets().size() + " set(s)");
    }
    if (query.distinct()) {
      lines.add("drop repeated rows");
    }
    if (plan.presorted() < query.order().size()) {
      lines.add(plan.presorted() == 0 ? "sort" : "sort the ties");
    }
    long limit = Planner.rowCount(values.substitute(query.limit()));
    lines.add(limit == Long.MAX_VALUE ? "return all rows" : "return at most " + limit + " rows");
    return lines;
  }

  private static String searchOf(LookupPlan.Step step, TableVersion table, BoundCatalog bound) {
    String rows = table.layout.name() + " (" + table.rowCount + " rows)";
    int[] order = step.path().order();
    return order.length == 0
        ? "scan " + rows
        : "search "
            + rows
            + " by "
            + nameOf(order, table.layout, bound)
            + (step.path().descending() ? ", backwards" : "");
  }

  static String nameOf(int[] order, Layout layout, BoundCatalog bound) {
    if (Arrays.equals(order, layout.keyColumns)) {
      return "its key";
    }
    List<Integer> columns = IntStream.of(order).boxed().toList();
    return Stream.concat(
            bound.indexesOn(layout.name()).stream()
                .filter(index -> index.columns().equals(columns))
                .map(LookupExplanation::nameOf),
            layout.uniques.stream()
                .filter(unique -> Arrays.equals(unique.columns(), order))
                .map(unique -> "the constraint " + unique.name()))
        .findFirst()
        .orElse("an index");
  }

  private static String nameOf(IndexDefinition index) {
    return (index.inverted() ? "the inverted index " : "the ordered index ") + index.name();
  }
}

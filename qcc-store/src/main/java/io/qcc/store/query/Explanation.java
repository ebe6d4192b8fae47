package io.qcc.store.query;

import io.qcc.store.plan.QueryPlan;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Says how {@link Execution} would run a plan. */
public final class Explanation {
  private Explanation() {}

  public static List<String> of(PhysicalPlan plan, Context context) {
    List<String> lines = new ArrayList<>();
    From from = plan.from();
    QueryPlan.Aggregation groups = plan.groups();
    Optional<Views.Match> view = context.views().match(plan, context);
    if (view.isPresent()) {
      lines.add("read the materialized view " + view.get().name());
    } else if (from.root() >= 0) {
      lines.add(access(from, context));
      for (From.Join join : from.joins()) {
        String how = from.isByKey(join) ? "by its key" : "on " + join.keys().size() + " equalities";
        lines.add(
            (join.left() ? "left join " : "join ")
                + how
                + ": "
                + access(from.scanOf(join), context));
      }
    }
    if (!from.filters().isEmpty()) {
      lines.add("filter by " + from.filters().size() + " condition(s)");
    }
    if (groups != null) {
      lines.add(
          "group by " + groups.keys().size() + " key(s) in " + groups.sets().size() + " set(s)");
    }
    lines.addAll(plan.distinct() ? List.of("drop repeated rows") : List.of());
    lines.addAll(plan.order().isEmpty() ? List.of() : List.of("sort"));
    lines.add(
        plan.limit() == Long.MAX_VALUE
            ? "return all rows"
            : "return at most " + plan.limit() + " rows");
    return lines;
  }

  private static String access(From from, Context context) {
    String table = from.rootTable().layout.name() + " (" + from.rootTable().rowCount + " rows)";
    return AccessChooser.choose(from, context)
        .map(access -> "search " + table + " by " + access.name())
        .orElse("scan " + table);
  }
}

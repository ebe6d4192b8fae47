package io.qcc.store.query;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * Runs a plan, or says how it would. Equal plans on equal cuts give equal rows in the same order.
 */
public final class Execution {
  private static final int SORT_SLACK = 4096;

  private Execution() {}

  /** Returns the result's rows. Most of the work is done as they are asked for. */
  public static Iterator<@Nullable Object[]> run(Plan plan, Context context) {
    Limits limits = context.limits();
    Iterator<@Nullable Object[]> rows = unsorted(plan, context);
    if (plan.distinct()) {
      Set<Tuple> seen = new HashSet<>();
      rows = stream(rows).filter(row -> isNew(row, seen, limits)).iterator();
    }
    if (!plan.order().isEmpty()) {
      rows = sorted(rows, plan, limits).iterator();
    }
    return stream(rows)
        .skip(plan.offset())
        .limit(plan.limit())
        .map(
            row ->
                row.length == plan.fields().size() ? row : Arrays.copyOf(row, plan.fields().size()))
        .iterator();
  }

  public static List<String> explain(Plan plan, Context context) {
    List<String> lines = new ArrayList<>();
    From from = plan.from();
    Plan.Groups groups = plan.groups();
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
    return context
        .indexes()
        .choose(from, context)
        .map(access -> "search " + table + " by " + access.name())
        .orElse("scan " + table);
  }

  private static Iterator<@Nullable Object[]> unsorted(Plan plan, Context context) {
    Plan.Groups groups = plan.groups();
    if (groups == null) {
      return new Projection(
          plan.from(),
          plan.outputs(),
          plan.order().isEmpty() && !plan.distinct() ? wanted(plan) : Long.MAX_VALUE,
          context);
    }
    Totals totals =
        context
            .views()
            .match(plan, context)
            .flatMap(view -> view.totals(context))
            .orElseGet(
                () ->
                    Totals.of(
                        plan.from(),
                        groups.keys(),
                        Measure.of(groups.aggregates()),
                        context,
                        null));
    return totals
        .rows(groups, context.limits())
        .filter(row -> Evaluator.holds(groups.having(), row))
        .map(row -> Evaluator.evaluateAll(plan.outputs(), row))
        .iterator();
  }

  private static boolean isNew(@Nullable Object[] row, Set<Tuple> seen, Limits limits) {
    boolean added = seen.add(new Tuple(Arrays.stream(row).map(Values::key).toArray()));
    limits.charge(added ? 64 + Values.bytesOf(row) : 0);
    return added;
  }

  /**
   * With a limit, it keeps only the rows that may yet be among the first. Ties keep their order.
   */
  private static List<@Nullable Object[]> sorted(
      Iterator<@Nullable Object[]> rows, Plan plan, Limits limits) {
    long wanted = wanted(plan);
    Comparator<@Nullable Object[]> order =
        (left, right) -> {
          limits.tick();
          return compare(left, right, plan.order());
        };
    List<@Nullable Object[]> kept = new ArrayList<>();
    @Nullable Object[] worst = null;
    while (rows.hasNext()) {
      @Nullable Object[] row = rows.next();
      if (worst == null || order.compare(row, worst) < 0) {
        limits.charge(Values.bytesOf(row));
        kept.add(row);
      }
      if (kept.size() > 2 * wanted + SORT_SLACK) {
        kept.sort(order);
        List<@Nullable Object[]> dropped = kept.subList((int) wanted, kept.size());
        worst = dropped.get(0);
        limits.charge(-dropped.stream().mapToLong(Values::bytesOf).sum());
        dropped.clear();
      }
    }
    kept.sort(order);
    return kept;
  }

  private static int compare(
      @Nullable Object[] left, @Nullable Object[] right, List<Plan.Order> order) {
    for (Plan.Order key : order) {
      Object one = left[key.output()];
      Object other = right[key.output()];
      int sign = Values.compare(one, other);
      if (sign != 0) {
        return ((one == null || other == null) ? key.nullsFirst() : key.descending())
            ? -sign
            : sign;
      }
    }
    return 0;
  }

  private static long wanted(Plan plan) {
    return Math.min(Long.MAX_VALUE / 8, plan.limit()) + Math.min(Long.MAX_VALUE / 8, plan.offset());
  }

  private static <T> Stream<T> stream(Iterator<T> rows) {
    return StreamSupport.stream(
        Spliterators.spliteratorUnknownSize(rows, Spliterator.ORDERED), false);
  }
}

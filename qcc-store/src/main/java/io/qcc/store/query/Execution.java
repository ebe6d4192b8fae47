package io.qcc.store.query;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.value.Values;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Iterator;
import java.util.Set;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** Runs a plan. Equal plans on equal cuts give equal rows in the same order. */
public final class Execution {
  private Execution() {}

  /**
   * Returns the result's rows. Grouping and sorting are done now, and the rest as rows are read.
   */
  public static Iterator<@Nullable Object[]> run(Plan plan, Context context) {
    QueryBudget limits = context.limits();
    Iterator<@Nullable Object[]> rows = unsorted(plan, context);
    if (plan.distinct()) {
      Set<Tuple> seen = new HashSet<>();
      rows = stream(rows).filter(row -> isNew(row, seen, limits)).iterator();
    }
    if (!plan.order().isEmpty()) {
      rows = Sorting.sorted(rows, plan, limits).iterator();
    }
    return stream(rows)
        .skip(plan.offset())
        .limit(plan.limit())
        .map(
            row ->
                row.length == plan.fields().size() ? row : Arrays.copyOf(row, plan.fields().size()))
        .iterator();
  }

  private static Iterator<@Nullable Object[]> unsorted(Plan plan, Context context) {
    Plan.Groups groups = plan.groups();
    if (groups == null) {
      return new Projection(
          plan.from(),
          plan.outputs(),
          plan.order().isEmpty() && !plan.distinct() ? plan.wanted() : Long.MAX_VALUE,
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
    Evaluator evaluator = new Evaluator(context.limits());
    return totals
        .rows(groups, context.limits())
        .filter(row -> evaluator.holds(groups.having(), row))
        .map(row -> evaluator.evaluateAll(plan.outputs(), row))
        .iterator();
  }

  private static boolean isNew(@Nullable Object[] row, Set<Tuple> seen, QueryBudget limits) {
    boolean added = seen.add(new Tuple(Arrays.stream(row).map(Values::key).toArray()));
    limits.charge(added ? 64 + Values.bytesOf(row) : 0);
    return added;
  }

  private static <T> Stream<T> stream(Iterator<T> rows) {
    return StreamSupport.stream(
        Spliterators.spliteratorUnknownSize(rows, Spliterator.ORDERED), false);
  }
}

package io.qcc.store.query;

import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.QueryPlan;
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
  public static Iterator<@Nullable Object[]> run(PhysicalPlan plan, Context context) {
    QueryBudget budget = context.budget();
    Iterator<@Nullable Object[]> rows = unsorted(plan, context);
    if (plan.distinct()) {
      Set<Tuple> seen = new HashSet<>();
      rows = stream(rows).filter(row -> isNew(row, seen, budget)).iterator();
    }
    if (!plan.order().isEmpty()) {
      rows = Sorting.sorted(rows, plan, budget).iterator();
    }
    return stream(rows)
        .skip(plan.offset())
        .limit(plan.limit())
        .map(
            row ->
                row.length == plan.fields().size() ? row : Arrays.copyOf(row, plan.fields().size()))
        .iterator();
  }

  private static Iterator<@Nullable Object[]> unsorted(PhysicalPlan plan, Context context) {
    QueryPlan.Aggregation groups = plan.groups();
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
    Evaluator evaluator = new Evaluator(context.budget());
    return totals
        .rows(groups, context.budget())
        .filter(row -> evaluator.holds(groups.having(), row))
        .map(row -> evaluator.evaluateAll(plan.outputs(), row))
        .iterator();
  }

  private static boolean isNew(@Nullable Object[] row, Set<Tuple> seen, QueryBudget budget) {
    boolean added = seen.add(new Tuple(Arrays.stream(row).map(Values::key).toArray()));
    budget.charge(added ? 64 + Values.bytesOf(row) : 0);
    return added;
  }

  private static <T> Stream<T> stream(Iterator<T> rows) {
    return StreamSupport.stream(
        Spliterators.spliteratorUnknownSize(rows, Spliterator.ORDERED), false);
  }
}

package io.qcc.store.lookup;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.value.Values;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Collects a result, and applies DISTINCT, ORDER BY, OFFSET and LIMIT.
 *
 * <p>Rows that come in the order of all sort keys need no sort, and no more are taken than the
 * limit. If they come in the order of only the first keys, rows are taken until those keys change
 * after the limit, and then sorted. A descending search gives NULLs first, so a row with a NULL in
 * those keys may have come too early: it is kept, but does not count towards the limit.
 */
final class ResultRows {
  private static final int SLACK = 4096;

  /** The rows that the limit and the offset take together, kept far from overflow. */
  final long wanted;

  private final QueryPlan query;
  private final List<QueryPlan.SortKey> presorted;
  private final long offset;
  private final QueryBudget budget;

  private final List<@Nullable Object[]> rows = new ArrayList<>(2);
  private final @Nullable Set<@Nullable Object[]> distinct;
  private boolean needsSort;
  private long counted;

  /** The row with which the limit was reached. */
  private @Nullable Object @Nullable [] last;

  ResultRows(QueryPlan query, int presorted, long offset, long limit, QueryBudget budget) {
    this.query = query;
    this.presorted = presorted == 0 ? List.of() : query.order().subList(0, presorted);
    this.offset = Math.min(Long.MAX_VALUE / 8, offset);
    this.wanted = Math.min(Long.MAX_VALUE / 8, limit) + this.offset;
    this.budget = budget;
    this.needsSort = presorted < query.order().size();
    this.distinct =
        query.distinct()
            ? new TreeSet<>((one, other) -> Arrays.compare(one, other, Values::compare))
            : null;
  }

  /** Whether the limit can end the search before all rows have been found. */
  boolean endsEarly() {
    return query.aggregation() == null && (query.order().isEmpty() || !presorted.isEmpty());
  }

  /** Takes a row, and returns whether more are wanted. */
  boolean add(@Nullable Object[] row) {
    if (last != null && !tiesWith(last, row)) {
      return false;
    } else if (distinct != null && !distinct.add(row)) {
      return true;
    }
    budget.charge(Values.bytesOf(row));
    rows.add(row);
    if (mayBeEarly(row)) {
      needsSort = true;
    } else if (++counted == wanted) {
      last = row;
      return presorted.size() < query.order().size();
    }
    if (distinct == null && rows.size() > 2 * wanted + SLACK) {
      sortAndCut();
    }
    return true;
  }

  List<@Nullable Object[]> finish() {
    sortAndCut();
    List<@Nullable Object[]> kept =
        offset == 0 ? rows : rows.subList((int) Math.min(offset, rows.size()), rows.size());
    int width = query.columns().size();
    if (width < query.outputs().size()) {
      kept.replaceAll(row -> Arrays.copyOf(row, width));
    }
    return kept;
  }

  private void sortAndCut() {
    if (needsSort) {
      rows.sort(
          (one, other) -> {
            budget.tick();
            return ResultRows.compare(one, other, query.order());
          });
    }
    while (rows.size() > wanted) {
      budget.charge(-Values.bytesOf(rows.remove(rows.size() - 1)));
    }
  }

  private boolean tiesWith(@Nullable Object[] one, @Nullable Object[] other) {
    return compare(one, other, presorted) == 0;
  }

  private boolean mayBeEarly(@Nullable Object[] row) {
    for (int i = 0; i < presorted.size(); i++) {
      QueryPlan.SortKey key = presorted.get(i);
      if (row[key.output()] == null && key.descending() && !key.nullsFirst()) {
        return true;
      }
    }
    return false;
  }

  private static int compare(
      @Nullable Object[] left, @Nullable Object[] right, List<QueryPlan.SortKey> order) {
    for (QueryPlan.SortKey key : order) {
      Object one = left[key.output()];
      Object other = right[key.output()];
      int sign = Values.compare(one, other);
      if (sign != 0) {
        boolean reverses = (one == null || other == null) ? key.nullsFirst() : key.descending();
        return reverses ? -sign : sign;
      }
    }
    return 0;
  }
}

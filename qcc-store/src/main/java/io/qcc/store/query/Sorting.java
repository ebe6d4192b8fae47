package io.qcc.store.query;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.value.Values;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** ORDER BY. */
public final class Sorting {
  private static final int SLACK = 4096;

  /** Long rows reach this before they reach the slack in rows. */
  private static final int SLACK_BYTES = 2 << 20;

  private Sorting() {}

  /**
   * With a limit, it keeps only the rows that may yet be among the first. Ties keep their order.
   */
  static List<@Nullable Object[]> sorted(
      Iterator<@Nullable Object[]> rows, PhysicalPlan plan, QueryBudget budget) {
    long wanted = plan.wanted();
    Comparator<@Nullable Object[]> order =
        (left, right) -> {
          budget.tick();
          return compare(left, right, plan.order());
        };
    List<@Nullable Object[]> kept = new ArrayList<>();
    @Nullable Object[] worst = null;
    long addedBytes = 0;
    while (rows.hasNext()) {
      @Nullable Object[] row = rows.next();
      if (worst == null || order.compare(row, worst) < 0) {
        long bytes = Values.bytesOf(row);
        budget.charge(bytes);
        addedBytes += bytes;
        kept.add(row);
      }
      if (kept.size() > 2 * wanted + (addedBytes > SLACK_BYTES ? 0 : SLACK)) {
        addedBytes = 0;
        kept.sort(order);
        List<@Nullable Object[]> dropped = kept.subList((int) wanted, kept.size());
        worst = dropped.get(0);
        budget.charge(-dropped.stream().mapToLong(Values::bytesOf).sum());
        dropped.clear();
      }
    }
    kept.sort(order);
    return kept;
  }

  public static int compare(
      @Nullable Object[] left, @Nullable Object[] right, List<QueryPlan.SortKey> order) {
    for (QueryPlan.SortKey key : order) {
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
}

package io.qcc.store.query;

import io.qcc.store.expr.Expr;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.schema.Schema;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A {@link QueryPlan} for one execution: it has its values and its tables, and its joins are
 * ordered.
 */
public record PhysicalPlan(
    From from,
    QueryPlan.@Nullable Aggregation groups,
    List<Expr> outputs,
    List<Schema.Field> fields,
    boolean distinct,
    List<QueryPlan.SortKey> order,
    long offset,
    long limit) {

  /** Returns how many rows the limit and the offset take together, kept far from overflow. */
  long wanted() {
    return Math.min(Long.MAX_VALUE / 8, limit) + Math.min(Long.MAX_VALUE / 8, offset);
  }
}

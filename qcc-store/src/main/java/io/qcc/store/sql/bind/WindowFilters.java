package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.Typing;
import io.qcc.store.expr.WindowFunction;
import io.qcc.store.expr.WindowSpec;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.util.ArrayList;
import java.util.List;

/**
 * QUALIFY and DISTINCT ON, which drop rows after the windows are computed. Each puts the block
 * beneath another that tests one of its outputs, so the planner need not know of them.
 */
final class WindowFilters {
  private WindowFilters() {}

  /** Keeps the rows for which the last output is true, and drops that output. */
  static QueryPlan qualified(QueryPlan block, SizeLimit size) {
    QueryPlan rows =
        new QueryPlan(
            block.sources(),
            block.filters(),
            block.aggregation(),
            block.outputs(),
            block.outputs().stream().map(output -> new Schema.Field("", output.type())).toList(),
            false,
            List.of(),
            QueryPlan.NO_OFFSET,
            QueryPlan.NO_LIMIT);
    QueryPlan above = QueryPlan.allOf(new Relation.Derived(size.nested(rows)));
    int last = block.outputs().size() - 1;
    List<Expr> outputs = new ArrayList<>();
    for (int i = 0; i < last; i++) {
      // A NULL or a quoted literal can still take another type, as long as it is no column.
      Expr output = block.outputs().get(i);
      boolean isFixed = output instanceof Expr.Constant || output instanceof Expr.Parameter;
      outputs.add(isFixed ? output : above.outputs().get(i));
    }
    return new QueryPlan(
        above.sources(),
        List.of(above.outputs().get(last)),
        null,
        outputs,
        block.columns(),
        block.distinct(),
        block.order(),
        block.offset(),
        block.limit());
  }

  /**
   * Of the rows that agree in the outputs with these indexes, keeps the one that sorts first. With
   * no keys there is no such clause, and all rows stay.
   */
  static QueryPlan distinctOn(QueryPlan block, List<Integer> keys, SizeLimit size) {
    if (keys.isEmpty()) {
      return block;
    }
    // The outputs may be windows, which another window can read only from a block above them.
    QueryPlan rows = qualified(block, Expr.Constant.TRUE, size);
    List<Expr> outputs = rows.outputs();
    List<Expr.SortKey> order =
        block.order().stream()
            .map(
                key ->
                    new Expr.SortKey(outputs.get(key.output()), key.descending(), key.nullsFirst()))
            .toList();
    WindowSpec peers = WindowSpec.of(keys.stream().map(outputs::get).toList(), order);
    Expr place =
        new Expr.Window(WindowFunction.Positional.ROW_NUMBER, List.of(), peers, Type.INTEGER);
    return qualified(rows, Typing.compare(Operator.EQUAL, place, Typing.constant(1)), size);
  }

  private static QueryPlan qualified(QueryPlan block, Expr condition, SizeLimit size) {
    List<Expr> outputs = new ArrayList<>(block.outputs());
    outputs.add(condition);
    return qualified(QueryColumns.with(block, outputs, block.columns()), size);
  }
}

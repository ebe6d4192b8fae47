package io.qcc.store.session;

import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Expr;
import io.qcc.store.plan.Returning;
import io.qcc.store.table.Layout;
import io.qcc.store.table.RowBuffer;
import io.qcc.store.value.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Collects the result of a change: its count, or what it returns for each row. */
final class ChangeResult {
  private final Request request;
  private final Layout layout;
  private final Supplier<Evaluator> evaluators;

  /** Null if only the count is wanted. */
  private final @Nullable List<Expr> outputs;

  private final List<@Nullable Object[]> rows = new ArrayList<>(0);
  private @Nullable Evaluator evaluator;

  ChangeResult(
      @Nullable Returning returning,
      Layout layout,
      Request request,
      Supplier<Evaluator> evaluators) {
    this.evaluators = evaluators;
    this.request = request;
    this.layout = layout;
    this.outputs = returning == null ? null : request.values.substitute(returning.outputs());
  }

  boolean wantsRows() {
    return outputs != null;
  }

  /** Adds a row as it is going to be stored. */
  void add(RowBuffer row) {
    if (wantsRows()) {
      @Nullable Object[] values = new Object[layout.types.length];
      row.copyTo(values, layout.allColumns);
      add(values);
    }
  }

  /** Adds a row that has a value for each of the table's columns. */
  void add(@Nullable Object[] row) {
    if (outputs != null && !outputs.isEmpty()) {
      evaluator = evaluator == null ? evaluators.get() : evaluator;
      @Nullable Object[] returned = evaluator.evaluateAll(outputs, row);
      request.budget.charge(Values.bytesOf(returned));
      rows.add(returned);
    }
  }

  Changed finish(long count) {
    return wantsRows() ? new Changed(count, rows) : Changed.counted(count);
  }
}

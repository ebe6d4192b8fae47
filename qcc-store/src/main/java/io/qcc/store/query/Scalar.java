package io.qcc.store.query;

import io.qcc.store.expr.Expr;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Computes an expression for one row of a batch. Confined to one thread. */
final class Scalar {
  final List<Expr.ColumnRef> columns;
  private final Expr overColumns;
  private final @Nullable Object[] row;

  Scalar(Expr expr) {
    this.columns = expr.columns();
    this.overColumns = expr.over(columns);
    this.row = new Object[columns.size()];
  }

  static List<Scalar> of(List<Expr> exprs) {
    return exprs.stream().map(Scalar::new).toList();
  }

  @Nullable Object value(Batch batch, int index) {
    for (int i = 0; i < row.length; i++) {
      row[i] = batch.value(columns.get(i), index);
    }
    return batch.evaluator.evaluate(overColumns, row);
  }
}

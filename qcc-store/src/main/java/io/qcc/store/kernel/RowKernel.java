package io.qcc.store.kernel;

import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.LikePattern;
import io.qcc.store.expr.Operator;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Dictionary;
import io.qcc.store.vector.Memo;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Computes any expression by way of the {@link Evaluator}. One of a single column is computed once
 * for each entry of that column's dictionary, or for each cell that repeats.
 */
final class RowKernel extends Kernel {
  /** The results that are objects are kept from batch to batch, up to these bounds. */
  private static final int MAX_KEPT = 4096;

  private static final int MAX_KEPT_BYTES = 256 << 10;

  private final Kernels columns;
  private final Expr overSlots;
  private final Evaluator evaluator;
  private final @Nullable Object[] row;
  private final Memo memo = new Memo();
  private final Reservation kept;

  /** The pattern, if it is a LIKE of a column and constants. */
  private final @Nullable LikePattern pattern;

  RowKernel(Batch batch, Expr expr) {
    super(batch, expr.type());
    List<Expr.ColumnRef> named = expr.columns();
    this.columns = new Kernels(batch, named);
    this.overSlots = expr.over(named);
    this.evaluator = new Evaluator(batch.budget);
    this.row = new Object[named.size()];
    this.kept = new Reservation(batch.budget);
    this.pattern = patternOf(expr);
  }

  @Override
  void compute(int count) {
    Dictionary results = out.dictionary;
    if (Cells.isObject(out.type)
        && (results == null || results.size() > MAX_KEPT || kept.bytes() > MAX_KEPT_BYTES)) {
      out.dictionary = new Dictionary();
      kept.release();
      memo.clear();
    }
    Vector[] inputs = columns.evaluate();
    long[] cells = out.room(count);
    if (pattern != null) {
      LikePattern like = pattern;
      memo.map(inputs[0], 0, count, cells, 0, index -> matches(like, inputs[0].value(index)));
    } else if (inputs.length == 1) {
      memo.map(inputs[0], 0, count, cells, 0, index -> cellAt(inputs, index));
    } else {
      for (int i = 0; i < count; i++) {
        cells[i] = cellAt(inputs, i);
      }
    }
  }

  private long matches(LikePattern like, @Nullable Object value) {
    if (!(value instanceof String text)) {
      return Cells.NULL;
    }
    evaluator.meter().spend(text.length());
    return like.matches(text, evaluator.meter()) ? 1 : 0;
  }

  private long cellAt(Vector[] inputs, int index) {
    for (int i = 0; i < inputs.length; i++) {
      row[i] = inputs[i].value(index);
    }
    Object value = evaluator.evaluate(overSlots, row);
    Dictionary results = out.dictionary;
    return value == null || results == null
        ? Cells.toCell(out.type, value)
        : results.add(value, kept);
  }

  /** An escape that is not one character fails only if a row is reached, so that is left out. */
  private static @Nullable LikePattern patternOf(Expr expr) {
    return expr instanceof Expr.Operation like
            && like.operator() == Operator.LIKE
            && like.args().get(0) instanceof Expr.ColumnRef
            && textOf(like.args().get(1)) != null
            && textOf(like.args().get(2)) instanceof String escape
            && escape.length() <= 1
        ? LikePattern.compile((String) Objects.requireNonNull(textOf(like.args().get(1))), escape)
        : null;
  }

  private static @Nullable Object textOf(Expr expr) {
    return expr instanceof Expr.Constant constant ? constant.value() : null;
  }
}

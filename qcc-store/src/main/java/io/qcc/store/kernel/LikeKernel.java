package io.qcc.store.kernel;

import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.LikePattern;
import io.qcc.store.expr.Meter;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Memo;
import io.qcc.store.vector.Vector;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** LIKE with a constant pattern. */
final class LikeKernel extends Kernel {
  private final Kernel operand;
  private final LikePattern pattern;
  private final Meter meter;
  private final Memo memo = new Memo();
  private final Repeats repeats = new Repeats();

  private LikeKernel(Batch batch, Kernel operand, LikePattern pattern) {
    super(batch, Type.BOOLEAN);
    this.operand = operand;
    this.pattern = pattern;
    this.meter = new Evaluator(batch.budget).meter();
  }

  /** Returns null unless it is of a column. A bad escape must fail only if a row is reached. */
  static @Nullable Kernel of(Batch batch, Expr.Operation like, Function<Expr, Kernel> compiler) {
    return like.args().get(0) instanceof Expr.ColumnRef column
            && like.args().get(1) instanceof Expr.Constant written
            && written.value() instanceof String text
            && like.args().get(2) instanceof Expr.Constant given
            && given.value() instanceof String escape
            && escape.length() <= 1
        ? new LikeKernel(batch, compiler.apply(column), LikePattern.compile(text, escape))
        : null;
  }

  @Override
  void compute(int count) {
    Vector texts = operand.evaluate();
    long[] cells = out.room(count);
    if (repeats.repeat(texts, count)) {
      memo.map(texts, 0, count, cells, 0, row -> matches(texts.value(row)));
      return;
    }
    // The lengths are read first, in a loop short enough to wait for many strings at once.
    for (int i = 0; i < count; i++) {
      cells[i] = texts.value(i) instanceof String text ? text.length() : 0;
    }
    for (int i = 0; i < count; i++) {
      cells[i] = matches(texts.value(i));
    }
  }

  private long matches(@Nullable Object value) {
    if (!(value instanceof String text)) {
      return Cells.NULL;
    }
    meter.spend(text.length());
    return pattern.matches(text, meter) ? 1 : 0;
  }
}

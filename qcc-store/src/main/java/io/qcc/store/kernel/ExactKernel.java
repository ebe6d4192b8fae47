package io.qcc.store.kernel;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.value.NumberCells;
import io.qcc.store.vector.Vector;

/** Sums, differences, products and remainders of exact numbers, for as long as they fit a cell. */
final class ExactKernel extends Kernel {
  private final Operator operator;
  private final Kernel[] operands;
  private final Vector spare = new Vector(Type.INTEGER);

  ExactKernel(Batch batch, Expr.Operation node, Kernel[] operands) {
    super(batch, node.type());
    this.operator = node.operator();
    this.operands = operands;
  }

  /** The scale of a NUMERIC remainder depends on the values. */
  static boolean handles(Expr.Operation node) {
    return node.operator() != Operator.REMAINDER || !node.type().equals(Type.NUMERIC);
  }

  @Override
  void compute(int count) {
    Vector left = operands[0].evaluate();
    Vector right = operands[1].evaluate();
    boolean product = operator == Operator.MULTIPLY;
    int scale = product ? left.scale + right.scale : Math.max(left.scale, right.scale);
    if (scale > Type.MAX_SCALE) {
      throw new ArithmeticException("The results have no cells of one scale");
    }
    assert out.type.equals(Type.NUMERIC) || scale == out.type.scale();
    // At most one side has a smaller scale, so one spare is enough.
    long[] lefts = Decimals.cellsOf(left, product ? left.scale : scale, count, spare);
    long[] rights = Decimals.cellsOf(right, product ? right.scale : scale, count, spare);
    out.scale = scale;
    if (product) {
      multiply(lefts, rights, count, out.room(count));
    } else if (operator == Operator.REMAINDER) {
      remainder(lefts, rights, count, out.room(count));
    } else {
      add(lefts, rights, operator == Operator.ADD ? 1 : -1, count, out.room(count));
    }
  }

  private static void multiply(long[] lefts, long[] rights, int count, long[] cells) {
    for (int i = 0; i < count; i++) {
      cells[i] =
          lefts[i] == Cells.NULL || rights[i] == Cells.NULL
              ? Cells.NULL
              : NumberCells.notNull(Math.multiplyExact(lefts[i], rights[i]));
    }
  }

  private static void add(long[] lefts, long[] rights, long sign, int count, long[] cells) {
    for (int i = 0; i < count; i++) {
      cells[i] =
          lefts[i] == Cells.NULL || rights[i] == Cells.NULL
              ? Cells.NULL
              : NumberCells.notNull(Math.addExact(lefts[i], sign * rights[i]));
    }
  }

  private static void remainder(long[] lefts, long[] rights, int count, long[] cells) {
    for (int i = 0; i < count; i++) {
      cells[i] =
          lefts[i] == Cells.NULL || rights[i] == Cells.NULL || rights[i] == 0
              ? Cells.NULL
              : lefts[i] % rights[i];
    }
  }
}

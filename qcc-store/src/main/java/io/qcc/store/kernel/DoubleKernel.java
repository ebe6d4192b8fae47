package io.qcc.store.kernel;

import io.qcc.store.expr.Arithmetic;
import io.qcc.store.expr.Operator;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Vector;

/** The arithmetic that gives a DOUBLE, which every division does. */
final class DoubleKernel extends Kernel {
  private final Operator operator;
  private final Kernel[] operands;
  private final Vector spare = new Vector(Type.DOUBLE);

  DoubleKernel(Batch batch, Operator operator, Kernel[] operands) {
    super(batch, Type.DOUBLE);
    this.operator = operator;
    this.operands = operands;
  }

  @Override
  void compute(int count) {
    Vector left = operands[0].evaluate();
    Vector right = operands[1].evaluate();
    if (!left.type.equals(Type.DOUBLE) && !right.type.equals(Type.DOUBLE)) {
      divideExact(left, right, count);
      return;
    }
    long[] lefts = Decimals.doublesOf(left, count, spare);
    long[] rights = Decimals.doublesOf(right, count, spare);
    long[] cells = out.room(count);
    for (int i = 0; i < count; i++) {
      cells[i] =
          lefts[i] == Cells.NULL || rights[i] == Cells.NULL
              ? Cells.NULL
              : apply(Cells.toDouble(lefts[i]), Cells.toDouble(rights[i]));
    }
  }

  private long apply(double left, double right) {
    if (operator == Operator.MULTIPLY) {
      return Cells.ofDouble(left * right);
    } else if (operator == Operator.ADD || operator == Operator.SUBTRACT) {
      return Cells.ofDouble(operator == Operator.ADD ? left + right : left - right);
    }
    return right == 0
        ? Cells.NULL
        : Cells.ofDouble(operator == Operator.DIVIDE ? left / right : left % right);
  }

  private void divideExact(Vector left, Vector right, int count) {
    long[] lefts = Decimals.cellsOf(left, left.scale, count, spare);
    long[] rights = Decimals.cellsOf(right, right.scale, count, spare);
    long[] cells = out.room(count);
    for (int i = 0; i < count; i++) {
      cells[i] =
          lefts[i] == Cells.NULL || rights[i] == Cells.NULL || rights[i] == 0
              ? Cells.NULL
              : Cells.ofDouble(Arithmetic.quotient(lefts[i], left.scale, rights[i], right.scale));
    }
  }
}

package io.qcc.store.kernel;

import io.qcc.store.expr.Operator;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;

/** AND, OR, NOT and IS NULL, in three-valued logic. */
final class LogicKernel extends Kernel {
  private final Operator operator;
  private final Kernel[] operands;

  LogicKernel(Batch batch, Operator operator, Kernel[] operands) {
    super(batch, Type.BOOLEAN);
    this.operator = operator;
    this.operands = operands;
  }

  @Override
  void compute(int count) {
    long[] first = operands[0].evaluate().cells;
    long[] cells = out.room(count);
    if (operator == Operator.IS_NULL) {
      for (int i = 0; i < count; i++) {
        cells[i] = first[i] == Cells.NULL ? 1 : 0;
      }
    } else if (operator == Operator.NOT) {
      for (int i = 0; i < count; i++) {
        cells[i] = first[i] ^ (~first[i] >>> 63);
      }
    } else {
      System.arraycopy(first, 0, cells, 0, count);
      for (int next = 1; next < operands.length; next++) {
        connect(cells, operands[next].evaluate().cells, count);
      }
    }
  }

  /** The lowest bit of a cell says TRUE, and the highest NULL, so neither needs a branch. */
  private void connect(long[] cells, long[] other, int count) {
    if (operator == Operator.OR) {
      for (int i = 0; i < count; i++) {
        long either = cells[i] | other[i];
        cells[i] = either & ~(either << 63);
      }
    } else {
      for (int i = 0; i < count; i++) {
        long neitherIsFalse = (cells[i] | cells[i] << 63) & (other[i] | other[i] << 63);
        cells[i] = neitherIsFalse & ~((neitherIsFalse & 1) << 63);
      }
    }
  }
}

package io.qcc.store.kernel;

import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Widening;
import io.qcc.store.vector.Vector;

/** The casts that operators make unasked: to a wider number, and to a finer time. */
final class CastKernel extends Kernel {
  private final Kernel operand;

  CastKernel(Batch batch, Type type, Kernel operand) {
    super(batch, type);
    this.operand = operand;
  }

  static boolean handles(Type from, Type to) {
    return from.equals(Type.NUMERIC)
        ? to.equals(Type.DOUBLE)
        : !to.equals(Type.STRING) && Widening.losesNothing(from, to);
  }

  @Override
  void compute(int count) {
    Vector input = operand.evaluate();
    long[] cells;
    if (out.type.equals(Type.DOUBLE)) {
      cells = Decimals.doublesOf(input, count, out);
    } else if (input.type.equals(Type.DATE)) {
      cells = out.room(count);
      for (int i = 0; i < count; i++) {
        long day = input.cells[i];
        cells[i] = day == Cells.NULL ? day : Math.multiplyExact(day, Cells.MICROS_PER_DAY);
      }
    } else {
      out.scale = out.type.equals(Type.NUMERIC) ? input.scale : out.scale;
      cells = Decimals.cellsOf(input, out.scale, count, out);
    }
    if (cells != out.cells) {
      System.arraycopy(cells, 0, out.room(count), 0, count);
    }
  }
}

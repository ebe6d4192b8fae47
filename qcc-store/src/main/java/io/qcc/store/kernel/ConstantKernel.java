package io.qcc.store.kernel;

import io.qcc.store.expr.Expr;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Dictionary;
import java.math.BigDecimal;

/** Repeats a constant. A NUMERIC is compact if it can be. */
final class ConstantKernel extends Kernel {
  private final long cell;
  private int filled;

  ConstantKernel(Batch batch, Expr.Constant constant) {
    super(batch, constant.type());
    Object value = constant.value();
    if (value == null || !Cells.isObject(constant.type())) {
      cell = Cells.toCell(constant.type(), value);
    } else if (value instanceof BigDecimal number && isCompact(number)) {
      cell = number.unscaledValue().longValue();
      out.scale = number.scale();
    } else {
      cell = 0;
      out.dictionary = new Dictionary(new Object[] {value});
    }
  }

  @Override
  void compute(int count) {
    if (count > filled) {
      filled = out.room(count).length;
      out.fill(cell, filled);
    }
  }

  private static boolean isCompact(BigDecimal number) {
    return number.scale() >= 0
        && number.scale() <= Type.MAX_SCALE
        && number.unscaledValue().abs().bitLength() < Long.SIZE;
  }
}

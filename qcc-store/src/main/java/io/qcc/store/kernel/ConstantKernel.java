package io.qcc.store.kernel;

import io.qcc.store.expr.Expr;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Dictionary;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** Repeats a constant. A NUMERIC is compact if it can be. */
final class ConstantKernel extends Kernel {
  private final @Nullable Object value;
  private int filled;

  ConstantKernel(Batch batch, Expr.Constant constant) {
    super(batch, constant.type());
    this.value = constant.value();
    if (value instanceof BigDecimal number && isCompact(number)) {
      out.scale = out.type.equals(Type.NUMERIC) ? number.scale() : out.scale;
    } else if (value != null && Cells.isObject(out.type)) {
      out.dictionary = new Dictionary(new Object[] {value});
    }
  }

  boolean isNull() {
    return value == null;
  }

  @Override
  void compute(int count) {
    if (count > filled) {
      out.fill(cell(), out.room(count).length);
      filled = out.cells.length;
    }
  }

  /** It throws for a timestamp that no cell holds, which the evaluator can still compare with. */
  private long cell() {
    if (value == null || !Cells.isObject(out.type)) {
      return Cells.toCell(out.type, value);
    }
    return out.dictionary != null ? 0 : ((BigDecimal) value).unscaledValue().longValue();
  }

  private static boolean isCompact(BigDecimal number) {
    return number.scale() >= 0
        && number.scale() <= Type.MAX_SCALE
        && number.unscaledValue().abs().bitLength() < Long.SIZE;
  }
}

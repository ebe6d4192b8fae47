package io.qcc.store.kernel;

import io.qcc.store.expr.CellCall;
import io.qcc.store.expr.CellFunction;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.value.NumberCells;
import io.qcc.store.value.PowersOfTen;
import io.qcc.store.value.Values;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/**
 * The casts between cells that round, or change a value's kind. {@link CastKernel} has the rest.
 */
final class Casts {
  private Casts() {}

  static @Nullable CellFunction of(CellCall call) {
    Type from = call.type(0);
    Type to = call.resultType();
    if (Values.isTime(from) && !from.equals(Type.DATE) && Values.isTime(to)) {
      return to.equals(Type.DATE)
          ? CellFunction.of(0, micros -> Math.floorDiv(micros, Cells.MICROS_PER_DAY))
          : CellFunction.of(0, micros -> micros);
    } else if (from.equals(Type.DOUBLE) && isFixedPoint(to)) {
      return CellFunction.of(0, cell -> ofDouble(Cells.toDouble(cell), to));
    } else if (!isFixedPoint(from) && !from.equals(Type.BOOLEAN)) {
      return null;
    } else if (to.equals(Type.BOOLEAN)) {
      return CellFunction.of(0, cell -> (cell | -cell) >>> 63);
    } else if (!isFixedPoint(to)) {
      return null;
    }
    int gained = to.scale() - from.scale();
    if (gained >= 0) {
      return CellFunction.of(0, cell -> NumberCells.timesTenTo(cell, gained));
    }
    long divisor = PowersOfTen.of(-gained);
    return CellFunction.of(0, cell -> NumberCells.divide(cell, divisor, RoundingMode.HALF_UP));
  }

  private static long ofDouble(double value, Type type) {
    long cell = NumberCells.roundAsPrinted(value, type.scale(), RoundingMode.HALF_UP);
    return cell != Cells.NULL ? cell : Cells.toCell(type, Values.cast(value, type));
  }

  private static boolean isFixedPoint(Type type) {
    return type.kind() == Type.Kind.INTEGER || type.kind() == Type.Kind.DECIMAL;
  }
}

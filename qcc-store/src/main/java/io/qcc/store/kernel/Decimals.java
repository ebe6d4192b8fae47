package io.qcc.store.kernel;

import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.value.NumberCells;
import io.qcc.store.value.PowersOfTen;
import io.qcc.store.vector.Vector;

/** Arithmetic on vectors of exact numbers that have no dictionary. */
final class Decimals {
  private Decimals() {}

  /** Returns a vector's cells for a scale that is not less than its own, perhaps in the spare. */
  static long[] cellsOf(Vector numbers, int scale, int count, Vector spare) {
    if (numbers.dictionary != null || scale > Type.MAX_SCALE || scale < numbers.scale) {
      throw new ArithmeticException("The numbers have no cells of this scale");
    } else if (scale == numbers.scale) {
      return numbers.cells;
    }
    long factor = PowersOfTen.of(scale - numbers.scale);
    long[] cells = numbers.cells;
    long[] scaled = spare.room(count);
    for (int i = 0; i < count; i++) {
      scaled[i] = cells[i] == Cells.NULL ? Cells.NULL : Math.multiplyExact(cells[i], factor);
    }
    return scaled;
  }

  /** Returns the cells of any numbers as those of doubles, perhaps in the spare. */
  static long[] doublesOf(Vector numbers, int count, Vector spare) {
    if (numbers.type.equals(Type.DOUBLE)) {
      return numbers.cells;
    }
    long[] cells = cellsOf(numbers, numbers.scale, count, spare);
    long[] doubles = spare.room(count);
    for (int i = 0; i < count; i++) {
      doubles[i] =
          cells[i] == Cells.NULL
              ? Cells.NULL
              : Cells.ofDouble(NumberCells.toDouble(cells[i], numbers.scale));
    }
    return doubles;
  }
}

package io.qcc.store.value;

import io.qcc.store.schema.Type;
import java.math.BigDecimal;
import java.math.RoundingMode;

/** Arithmetic on the cells of numbers. What does not fit throws an {@link ArithmeticException}. */
public final class NumberCells {
  /** Below this, a cell is a double, so one division gives the nearest double to its value. */
  private static final long EXACT_AS_DOUBLE = 1L << 52;

  private NumberCells() {}

  /** Returns the double that a cast gives for the cell of any number. */
  public static double toDouble(Type type, long cell) {
    return type.kind() == Type.Kind.DOUBLE ? Cells.toDouble(cell) : toDouble(cell, type.scale());
  }

  /** Returns the double that a cast gives for a cell of this scale. */
  public static double toDouble(long cell, int scale) {
    return scale == 0 || Math.abs(cell) < EXACT_AS_DOUBLE
        ? (double) cell / (double) PowersOfTen.of(scale)
        : BigDecimal.valueOf(cell, scale).doubleValue();
  }

  /** Returns a cell times a power of ten, whose exponent is not negative. */
  public static long timesTenTo(long cell, int exponent) {
    if (exponent > Type.MAX_SCALE) {
      throw new ArithmeticException("The power of ten is too great for a cell");
    }
    return Math.multiplyExact(cell, PowersOfTen.of(exponent));
  }

  /** Divides by a number other than zero. The mode is DOWN, HALF_UP, FLOOR or CEILING. */
  public static long divide(long dividend, long divisor, RoundingMode mode) {
    long quotient = dividend / divisor;
    long rest = Math.abs(dividend - quotient * divisor);
    long sign = (dividend ^ divisor) >> 63 | 1;
    if (mode == RoundingMode.HALF_UP) {
      return quotient + (sign & ~((rest - (Math.abs(divisor) - rest)) >> 63));
    }
    boolean away = mode == (sign < 0 ? RoundingMode.FLOOR : RoundingMode.CEILING);
    return away ? quotient + sign * Long.signum(rest) : quotient;
  }

  /**
   * Rounds the digits that a double prints as, and returns them as a cell of that scale. It returns
   * {@link Cells#NULL} if there are over 12 digits, so that it has to be printed to tell.
   *
   * @param mode HALF_UP or DOWN
   */
  public static long roundAsPrinted(double value, int scale, RoundingMode mode) {
    if (scale < 0 || scale > Type.MAX_SCALE) {
      return Cells.NULL;
    }
    double unit = (double) PowersOfTen.of(scale);
    double offset = mode == RoundingMode.HALF_UP ? 0.5 : 0;
    double magnitude = Math.abs(value);
    double shifted = magnitude * unit + offset;
    double whole = Math.floor(shifted);
    // Below 2^40, the errors of printing, scaling and adding come to less than 2^-10.
    if (!(shifted < 0x1p40)) {
      return Cells.NULL;
    } else if (Math.abs(shifted - whole - 0.5) >= 0.5 - 0x1p-10) {
      // The edge has under 15 digits, so a double prints as it exactly if it is the nearest to it.
      double edge = Math.rint(shifted);
      whole = magnitude >= (edge - offset) / unit ? edge : edge - 1;
    }
    return (long) Math.copySign(whole, value);
  }

  /** Throws for the least long, which is no value's cell. */
  public static long notNull(long cell) {
    if (cell == Cells.NULL) {
      throw new ArithmeticException("The least long is no value's cell");
    }
    return cell;
  }
}

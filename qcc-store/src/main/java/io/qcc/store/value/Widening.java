package io.qcc.store.value;

import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** Says which changes of a column's type lose nothing. */
public final class Widening {
  /** Any number with this many significant digits can be read back from its nearest double. */
  private static final int DIGITS_OF_DOUBLE = 15;

  private Widening() {}

  /**
   * Whether a cast keeps all that a value says. A value may still be out of the new type's range,
   * or be refused by {@link #requireUnrounded}.
   */
  public static boolean losesNothing(Type from, Type to) {
    boolean isFixedPoint = from.kind() == Type.Kind.INTEGER || from.kind() == Type.Kind.DECIMAL;
    return from.equals(to)
        || switch (to.kind()) {
          case INTEGER, DECIMAL -> isFixedPoint && from.scale() <= to.scale();
          case NUMERIC, DOUBLE -> isFixedPoint;
          case TIMESTAMP -> from.equals(Type.DATE);
          case TIMESTAMPTZ -> from.equals(Type.DATE) || from.equals(Type.TIMESTAMP);
          case STRING -> true;
          case BOOLEAN, DATE, UUID, BYTES -> false;
        };
  }

  /** Throws if an exact number has lost digits in becoming a double. */
  public static void requireUnrounded(@Nullable Object old, @Nullable Object widened) {
    if (widened instanceof Double approximate && old instanceof Number number) {
      BigDecimal exact = Cells.exact(number);
      if (exact.stripTrailingZeros().precision() > DIGITS_OF_DOUBLE
          && exact.compareTo(new BigDecimal(approximate)) != 0) {
        throw Refusal.NUMBER_OUT_OF_RANGE.of(
            exact.toPlainString() + " has more digits than a DOUBLE holds");
      }
    }
  }
}

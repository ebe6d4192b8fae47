package io.qcc.store.result;

import io.qcc.store.schema.Schema;
import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Cells;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Converts a value of a result to the class that a user asks for, if that loses nothing. */
final class Conversions {
  /** Each of these throws ArithmeticException for a number that it would have to change. */
  private static final Map<Class<?>, Function<BigDecimal, Object>> FROM_EXACT_NUMBER =
      Map.of(
          BigDecimal.class, number -> number,
          BigInteger.class, BigDecimal::toBigIntegerExact,
          Long.class, BigDecimal::longValueExact,
          Integer.class, BigDecimal::intValueExact,
          Short.class, BigDecimal::shortValueExact,
          Byte.class, BigDecimal::byteValueExact,
          Double.class, Conversions::doubleValueExact);

  private static final Map<Class<?>, Class<?>> BOXES =
      Map.of(
          long.class, Long.class,
          int.class, Integer.class,
          short.class, Short.class,
          byte.class, Byte.class,
          double.class, Double.class,
          boolean.class, Boolean.class);

  private Conversions() {}

  /** Returns the value as an instance of the class, or of its box if that is primitive. */
  static @Nullable Object convert(@Nullable Object value, Schema.Field column, Class<?> wanted) {
    if (value == null) {
      if (wanted.isPrimitive()) {
        throw Obstacle.NULL_VALUE.of(
            "Column " + column.name() + " is NULL here, which " + wanted + " cannot hold");
      }
      return null;
    }
    Class<?> boxed = BOXES.getOrDefault(wanted, wanted);
    if (boxed.isInstance(value)) {
      return value;
    } else if (value instanceof String name && wanted.isEnum()) {
      return constantNamed(name, column, wanted);
    }
    Function<BigDecimal, Object> narrowing = FROM_EXACT_NUMBER.get(boxed);
    if (narrowing == null || !(value instanceof Long || value instanceof BigDecimal)) {
      throw Refusal.TYPE_MISMATCH.of(
          "Column "
              + column.name()
              + " is "
              + column.type()
              + ", which cannot be read as "
              + wanted.getSimpleName());
    }
    try {
      return narrowing.apply(Cells.exact((Number) value));
    } catch (ArithmeticException e) {
      throw Refusal.NUMBER_OUT_OF_RANGE.causedBy(e, misfit(value, column, wanted));
    }
  }

  private static Object constantNamed(String name, Schema.Field column, Class<?> wanted) {
    for (Object constant : wanted.getEnumConstants()) {
      if (((Enum<?>) constant).name().equals(name)) {
        return constant;
      }
    }
    throw Refusal.INVALID_TEXT.of(misfit(name, column, wanted));
  }

  private static double doubleValueExact(BigDecimal number) {
    double nearest = number.doubleValue();
    if (!Double.isFinite(nearest) || new BigDecimal(nearest).compareTo(number) != 0) {
      throw new ArithmeticException("No double is equal to it");
    }
    return nearest;
  }

  private static String misfit(Object value, Schema.Field column, Class<?> wanted) {
    return Cells.shown(value)
        + " in column "
        + column.name()
        + " does not fit "
        + wanted.getSimpleName();
  }
}

package io.qcc.store.expr;

import io.qcc.store.failure.NumericOverflowException;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import java.math.BigDecimal;
import java.util.Objects;
import java.util.function.BinaryOperator;
import java.util.function.DoubleBinaryOperator;
import org.jspecify.annotations.Nullable;

/** The operators on numbers. An exact result never wraps, and a division by zero gives NULL. */
public final class Arithmetic {
  private Arithmetic() {}

  public static NumericOverflowException overflow(Type type) {
    return new NumericOverflowException(
        "A result overflows " + type + ": cast an operand to NUMERIC");
  }

  /** Returns an exact result as a value of its type, or throws if that cannot hold it. */
  public static Object exactResult(BigDecimal result, Type type) {
    try {
      return type.kind() == Type.Kind.NUMERIC
          ? Values.cast(result, type)
          : Objects.requireNonNull(Cells.toValue(type, Cells.toCell(type, result)));
    } catch (IllegalArgumentException e) {
      throw overflow(type);
    }
  }

  /**
   * Returns the sum, difference or product of two INTEGERs. It is what the exact operators give,
   * without their detour through BigDecimal.
   */
  static long ofIntegers(Operator operator, long left, long right) {
    long result;
    try {
      if (operator == Operator.MULTIPLY) {
        result = Math.multiplyExact(left, right);
      } else {
        result =
            operator == Operator.ADD ? Math.addExact(left, right) : Math.subtractExact(left, right);
      }
    } catch (ArithmeticException e) {
      throw overflow(Type.INTEGER);
    }
    if (result == Cells.NULL) {
      throw overflow(Type.INTEGER);
    }
    return result;
  }

  /**
   * Returns the double nearest to the quotient of two decimals, each given as its unscaled value
   * and its scale. The divisor is not zero. It allocates nothing if both fit in a long at the
   * greater scale.
   */
  public static double quotient(long dividend, int dividendScale, long divisor, int divisorScale) {
    return NearestQuotient.of(dividend, dividendScale, divisor, divisorScale);
  }

  /** Returns the double nearest to a quotient. The divisor is not zero. */
  public static double quotient(BigDecimal dividend, BigDecimal divisor) {
    return NearestQuotient.of(dividend, divisor);
  }

  static Object add(Invocation call) {
    return apply(call, BigDecimal::add, Double::sum);
  }

  static Object subtract(Invocation call) {
    return apply(call, BigDecimal::subtract, (left, right) -> left - right);
  }

  static Object multiply(Invocation call) {
    return apply(call, BigDecimal::multiply, (left, right) -> left * right);
  }

  /** A quotient is always a DOUBLE. That of exact numbers is rounded only once. */
  static @Nullable Object divide(Invocation call) {
    Number left = call.number(0);
    Number right = call.number(1);
    if (dividesByZero(call)) {
      return null;
    } else if (left instanceof Double || right instanceof Double) {
      return left.doubleValue() / right.doubleValue();
    }
    return left instanceof Long dividend && right instanceof Long divisor
        ? quotient(dividend, 0, divisor, 0)
        : quotient(Cells.exact(left), Cells.exact(right));
  }

  static @Nullable Object remainder(Invocation call) {
    return dividesByZero(call)
        ? null
        : apply(call, BigDecimal::remainder, (left, right) -> left % right);
  }

  private static boolean dividesByZero(Invocation call) {
    Number divisor = call.number(1);
    return divisor instanceof BigDecimal exact ? exact.signum() == 0 : divisor.doubleValue() == 0;
  }

  private static Object apply(
      Invocation call, BinaryOperator<BigDecimal> exact, DoubleBinaryOperator approximate) {
    Number left = call.number(0);
    Number right = call.number(1);
    return call.resultType().kind() == Type.Kind.DOUBLE
        ? (Object) approximate.applyAsDouble(left.doubleValue(), right.doubleValue())
        : exactResult(exact.apply(Cells.exact(left), Cells.exact(right)), call.resultType());
  }
}

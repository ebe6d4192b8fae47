package io.qcc.store.query;

import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import java.math.BigDecimal;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/** The operations on numbers. An exact result never wraps, and a division by zero gives NULL. */
final class Arithmetic {
  private Arithmetic() {}

  static ArithmeticException overflow(Type type) {
    return new ArithmeticException("A result overflows " + type + ": cast an operand to NUMERIC");
  }

  static @Nullable Object apply(Op op, Object[] args, Type type) {
    Number left = (Number) args[0];
    Number right = args.length > 1 ? (Number) args[1] : 0L;
    if ((op == Op.DIVIDE || op == Op.REMAINDER) && Values.compare(right, 0L) == 0) {
      return null;
    } else if (type.kind() == Type.Kind.DOUBLE) {
      return approximate(op, left.doubleValue(), right.doubleValue());
    }
    BigDecimal exact = exact(op, Cells.exact(left), Cells.exact(right));
    try {
      return type.kind() == Type.Kind.NUMERIC
          ? Values.cast(exact, type)
          : Cells.toValue(type, Cells.toCell(type, exact));
    } catch (IllegalArgumentException e) {
      throw overflow(type);
    }
  }

  private static BigDecimal exact(Op op, BigDecimal left, BigDecimal right) {
    return switch (op) {
      case ADD -> left.add(right);
      case SUBTRACT -> left.subtract(right);
      case MULTIPLY -> left.multiply(right);
      case REMAINDER -> left.remainder(right);
      case ABS -> left.abs();
      case FLOOR -> left.setScale(0, RoundingMode.FLOOR);
      case CEIL -> left.setScale(0, RoundingMode.CEILING);
      default ->
          left.setScale(Math.min(left.scale(), digits(right.doubleValue())), RoundingMode.HALF_UP);
    };
  }

  private static double approximate(Op op, double left, double right) {
    return switch (op) {
      case ADD -> left + right;
      case SUBTRACT -> left - right;
      case MULTIPLY -> left * right;
      case DIVIDE -> left / right;
      case REMAINDER -> left % right;
      case ABS -> Math.abs(left);
      case FLOOR -> Math.floor(left);
      case CEIL -> Math.ceil(left);
      case SQRT -> Math.sqrt(left);
      case POWER -> Math.pow(left, right);
      default -> round(left, digits(right));
    };
  }

  private static double round(double value, int digits) {
    return Double.isFinite(value)
        ? BigDecimal.valueOf(value).setScale(digits, RoundingMode.HALF_UP).doubleValue()
        : value;
  }

  private static int digits(double wanted) {
    return (int) Math.max(-Cells.MAX_DIGITS, Math.min(Cells.MAX_DIGITS, wanted));
  }
}

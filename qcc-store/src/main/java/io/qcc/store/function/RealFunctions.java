package io.qcc.store.function;

import static io.qcc.store.function.ArgumentKind.NUMBER;

import io.qcc.store.expr.Invocation;
import io.qcc.store.expr.Typing;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import java.util.function.DoubleUnaryOperator;

/**
 * The logarithms, roots and angles, which give a DOUBLE. {@link StrictMath} gives the same bits on
 * every machine, so replicas of an ordered log agree.
 */
final class RealFunctions {
  private static final double LN_2 = StrictMath.log(2);

  private RealFunctions() {}

  static void register(FunctionRegistry registry) {
    define(registry, "sqrt", Math::sqrt);
    define(registry, "cbrt", StrictMath::cbrt);
    define(registry, "exp", StrictMath::exp);
    define(registry, "ln", value -> StrictMath.log(positive(value)));
    define(registry, "log10", RealFunctions::log10);
    define(registry, "log2", RealFunctions::log2);
    define(registry, "sin", StrictMath::sin);
    define(registry, "cos", StrictMath::cos);
    define(registry, "tan", StrictMath::tan);
    define(registry, "asin", StrictMath::asin);
    define(registry, "acos", StrictMath::acos);
    define(registry, "atan", StrictMath::atan);
    define(registry, "degrees", StrictMath::toDegrees);
    define(registry, "radians", StrictMath::toRadians);
    registry.define("pi").means(args -> Typing.constant(Math.PI));
    registry
        .define("log")
        .takes(NUMBER)
        .optionally(NUMBER)
        .returns(Type.DOUBLE, RealFunctions::log);
    registry
        .define("power", "pow")
        .takes(NUMBER, NUMBER)
        .returns(Type.DOUBLE, call -> Math.pow(real(call, 0), real(call, 1)));
    registry
        .define("atan2")
        .takes(NUMBER, NUMBER)
        .returns(Type.DOUBLE, call -> StrictMath.atan2(real(call, 0), real(call, 1)));
  }

  private static void define(FunctionRegistry registry, String name, DoubleUnaryOperator function) {
    registry
        .define(name)
        .takes(NUMBER)
        .returns(Type.DOUBLE, call -> function.applyAsDouble(real(call, 0)));
  }

  /** The base comes first, and is 10 if it is left out. */
  private static double log(Invocation call) {
    double first = log10(real(call, 0));
    if (call.count() == 1) {
      return first;
    } else if (first == 0) {
      throw Refusal.INVALID_LOGARITHM.of("A logarithm cannot have the base 1");
    }
    return real(call, 0) == 2 ? log2(real(call, 1)) : log10(real(call, 1)) / first;
  }

  private static double log10(double value) {
    return StrictMath.log10(positive(value));
  }

  /** It is exact for a power of two, which the quotient of two logarithms is not always. */
  private static double log2(double value) {
    double quotient = StrictMath.log(positive(value)) / LN_2;
    int whole = (int) Math.rint(quotient);
    return Double.isFinite(value) && Math.scalb(1.0, whole) == value ? whole : quotient;
  }

  private static double positive(double value) {
    if (value <= 0) {
      throw Refusal.INVALID_LOGARITHM.of("A logarithm needs a number above zero, not " + value);
    }
    return value;
  }

  private static double real(Invocation call, int index) {
    return call.number(index).doubleValue();
  }
}

package io.qcc.store.function;

import static io.qcc.store.function.ArgumentKind.NUMBER;

import io.qcc.store.expr.CellCall;
import io.qcc.store.expr.CellFunction;
import io.qcc.store.expr.Invocation;
import io.qcc.store.expr.Typing;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Cells;
import io.qcc.store.value.NumberCells;
import java.util.function.DoubleBinaryOperator;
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
        .onCells(
            call ->
                call.count() == 1
                    ? onCells(call, RealFunctions::log10)
                    : onTwoCells(call, RealFunctions::log))
        .returns(
            Type.DOUBLE,
            call -> call.count() == 1 ? log10(real(call, 0)) : log(real(call, 0), real(call, 1)));
    defineOfTwo(registry.define("power", "pow"), Math::pow);
    defineOfTwo(registry.define("atan2"), StrictMath::atan2);
  }

  private static void define(FunctionRegistry registry, String name, DoubleUnaryOperator function) {
    registry
        .define(name)
        .takes(NUMBER)
        .onCells(call -> onCells(call, function))
        .returns(Type.DOUBLE, call -> function.applyAsDouble(real(call, 0)));
  }

  private static void defineOfTwo(
      FunctionRegistry.Definition definition, DoubleBinaryOperator function) {
    definition
        .takes(NUMBER, NUMBER)
        .onCells(call -> onTwoCells(call, function))
        .returns(Type.DOUBLE, call -> function.applyAsDouble(real(call, 0), real(call, 1)));
  }

  private static CellFunction onCells(CellCall call, DoubleUnaryOperator function) {
    Type type = call.type(0);
    return CellFunction.of(
            0, cell -> Cells.ofDouble(function.applyAsDouble(NumberCells.toDouble(type, cell))))
        .remembered();
  }

  private static CellFunction onTwoCells(CellCall call, DoubleBinaryOperator function) {
    Type first = call.type(0);
    Type second = call.type(1);
    return CellFunction.of(
        0,
        1,
        (left, right) ->
            Cells.ofDouble(
                function.applyAsDouble(
                    NumberCells.toDouble(first, left), NumberCells.toDouble(second, right))));
  }

  private static double log(double base, double value) {
    double first = log10(base);
    if (first == 0) {
      throw Refusal.INVALID_LOGARITHM.of("A logarithm cannot have the base 1");
    }
    return base == 2 ? log2(value) : log10(value) / first;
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

  /** No cell holds minus zero, so no function may tell it from zero. */
  private static double real(Invocation call, int index) {
    return call.number(index).doubleValue() + 0.0;
  }
}

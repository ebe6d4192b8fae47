package io.qcc.store.function;

import static io.qcc.store.function.ArgumentKind.INTEGER;
import static io.qcc.store.function.ArgumentKind.NUMBER;

import io.qcc.store.expr.Arithmetic;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Invocation;
import io.qcc.store.expr.Typing;
import io.qcc.store.expr.ValueNeededException;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;

/** The functions that round a number, or take its sign. An exact argument gives an exact result. */
final class MathFunctions {
  /** Those that a double holds exactly. */
  private static final double[] POWERS_OF_TEN =
      DoubleStream.iterate(1, power -> 10 * power).limit(23).toArray();

  private MathFunctions() {}

  static void register(FunctionRegistry registry) {
    registry
        .define("abs")
        .takes(NUMBER)
        .returns(args -> args.get(0).type(), call -> apply(call, BigDecimal::abs, Math::abs));
    registry
        .define("floor")
        .takes(NUMBER)
        .returns(
            MathFunctions::roundedType,
            call -> apply(call, exact -> exact.setScale(0, RoundingMode.FLOOR), Math::floor));
    registry
        .define("ceil", "ceiling")
        .takes(NUMBER)
        .returns(
            MathFunctions::roundedType,
            call -> apply(call, exact -> exact.setScale(0, RoundingMode.CEILING), Math::ceil));
    registry
        .define("round")
        .takes(NUMBER)
        .optionally(INTEGER)
        .returns(MathFunctions::roundedType, call -> round(call, RoundingMode.HALF_UP));
    registry
        .define("trunc", "truncate")
        .takes(NUMBER)
        .optionally(INTEGER)
        .returns(MathFunctions::roundedType, call -> round(call, RoundingMode.DOWN));
    registry.define("sign").takes(NUMBER).returns(Type.INTEGER, call -> sign(call.number(0)));
  }

  private static long sign(Number number) {
    return number instanceof BigDecimal exact
        ? exact.signum()
        : (long) Math.signum(number.doubleValue());
  }

  /** A decimal loses the digits that are rounded away, if their number is a constant. */
  private static Type roundedType(List<Expr> args) {
    Type type = args.get(0).type();
    Expr digits = args.size() == 1 ? Typing.constant(0) : args.get(1);
    if (type.kind() != Type.Kind.DECIMAL) {
      return type;
    } else if (digits.isOpen()) {
      throw new ValueNeededException();
    }
    return digits instanceof Expr.Constant constant && constant.value() instanceof Long wanted
        ? Type.decimal((int) Math.max(0, Math.min(type.scale(), wanted)))
        : type;
  }

  private static Object round(Invocation call, RoundingMode mode) {
    long wanted = call.count() > 1 ? call.integer(1) : 0;
    int digits = (int) Math.max(-Cells.MAX_DIGITS, Math.min(Cells.MAX_DIGITS, wanted));
    return apply(
        call,
        exact -> exact.setScale(Math.min(exact.scale(), digits), mode),
        value -> Double.isFinite(value) ? roundAsPrinted(value, digits, mode) : value);
  }

  /**
   * Rounds the digits that a double prints as, so 0.435 gives 0.44 though the double is less. Only
   * one that lies close to where the result changes has to be printed to tell.
   */
  private static double roundAsPrinted(double value, int digits, RoundingMode mode) {
    if (digits >= 0 && digits < POWERS_OF_TEN.length) {
      double shifted =
          Math.abs(value) * POWERS_OF_TEN[digits] + (mode == RoundingMode.HALF_UP ? 0.5 : 0);
      double whole = Math.floor(shifted);
      // Below 2^40, the errors of printing, scaling and adding come to less than 2^-10.
      if (shifted < 0x1p40 && Math.abs(shifted - whole - 0.5) < 0.5 - 0x1p-10) {
        return Math.copySign(whole / POWERS_OF_TEN[digits], value) + 0.0;
      }
    }
    return BigDecimal.valueOf(value).setScale(digits, mode).doubleValue();
  }

  private static Object apply(
      Invocation call, UnaryOperator<BigDecimal> exact, DoubleUnaryOperator approximate) {
    return call.resultType().kind() == Type.Kind.DOUBLE
        ? (Object) approximate.applyAsDouble(call.number(0).doubleValue())
        : Arithmetic.exactResult(exact.apply(Cells.exact(call.number(0))), call.resultType());
  }
}

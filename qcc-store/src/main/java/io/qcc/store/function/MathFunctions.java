package io.qcc.store.function;

import static io.qcc.store.function.ArgumentKind.INTEGER;
import static io.qcc.store.function.ArgumentKind.NUMBER;

import io.qcc.store.expr.Arithmetic;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Invocation;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.Typing;
import io.qcc.store.expr.ValueNeededException;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;

/** The functions on numbers. An exact argument gives an exact result wherever there is one. */
final class MathFunctions {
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
        .returns(MathFunctions::roundedType, MathFunctions::round);
    registry
        .define("sqrt")
        .takes(NUMBER)
        .returns(Type.DOUBLE, call -> Math.sqrt(call.number(0).doubleValue()));
    registry
        .define("power", "pow")
        .takes(NUMBER, NUMBER)
        .returns(
            Type.DOUBLE,
            call -> Math.pow(call.number(0).doubleValue(), call.number(1).doubleValue()));
    registry
        .define("mod")
        .takes(NUMBER, NUMBER)
        .means(args -> Typing.arithmetic(Operator.REMAINDER, args.get(0), args.get(1)));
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

  /** Halves go away from zero. A double is rounded as it prints. */
  private static Object round(Invocation call) {
    long wanted = call.count() > 1 ? call.integer(1) : 0;
    int digits = (int) Math.max(-Cells.MAX_DIGITS, Math.min(Cells.MAX_DIGITS, wanted));
    return apply(
        call,
        exact -> exact.setScale(Math.min(exact.scale(), digits), RoundingMode.HALF_UP),
        value ->
            Double.isFinite(value)
                ? BigDecimal.valueOf(value).setScale(digits, RoundingMode.HALF_UP).doubleValue()
                : value);
  }

  private static Object apply(
      Invocation call, UnaryOperator<BigDecimal> exact, DoubleUnaryOperator approximate) {
    return call.resultType().kind() == Type.Kind.DOUBLE
        ? (Object) approximate.applyAsDouble(call.number(0).doubleValue())
        : Arithmetic.exactResult(exact.apply(Cells.exact(call.number(0))), call.resultType());
  }
}

package io.qcc.store.function;

import static io.qcc.store.function.ArgumentKind.INTEGER;
import static io.qcc.store.function.ArgumentKind.NUMBER;

import io.qcc.store.expr.Arithmetic;
import io.qcc.store.expr.CellCall;
import io.qcc.store.expr.CellFunction;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Invocation;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.Typing;
import io.qcc.store.expr.ValueNeededException;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Cells;
import io.qcc.store.value.NumberCells;
import io.qcc.store.value.Values;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The divisions whose results are exact. They take a double as it prints, and like the operator,
 * give NULL for a division by zero.
 */
final class DivisionFunctions {
  private DivisionFunctions() {}

  static void register(FunctionRegistry registry) {
    registry
        .define("mod")
        .takes(NUMBER, NUMBER)
        .means(args -> Typing.arithmetic(Operator.REMAINDER, args.get(0), args.get(1)));
    registry
        .define("div")
        .takes(NUMBER, NUMBER)
        .onCells(call -> onCells(call, 0, RoundingMode.DOWN))
        .returns(args -> fitInCells(args) ? Type.INTEGER : Type.NUMERIC, DivisionFunctions::div);
    registry
        .define("divide")
        .takes(NUMBER, NUMBER, INTEGER)
        .onCells(
            call ->
                call.constant(2) instanceof Long scale && scale >= 0 && scale <= Type.MAX_SCALE
                    ? onCells(call, scale.intValue(), RoundingMode.HALF_UP)
                    : null)
        .returns(DivisionFunctions::scaledType, DivisionFunctions::divide);
  }

  private static @Nullable Object div(Invocation call) {
    if (call.number(0) instanceof Long dividend && call.number(1) instanceof Long divisor) {
      // It cannot overflow, since no INTEGER is the least long.
      return divisor == 0 ? null : (Object) (dividend / divisor);
    }
    return quotient(call, 0, RoundingMode.DOWN);
  }

  private static @Nullable Object divide(Invocation call) {
    long scale = call.integer(2);
    if (scale < 0 || scale > Cells.MAX_DIGITS) {
      throw Refusal.INVALID_ARGUMENT.of(
          "divide takes a scale from 0 to " + Cells.MAX_DIGITS + ", not " + scale);
    }
    return quotient(call, (int) scale, RoundingMode.HALF_UP);
  }

  private static @Nullable Object quotient(Invocation call, int scale, RoundingMode rounding) {
    BigDecimal divisor = exact(call.number(1));
    return divisor.signum() == 0
        ? null
        : Arithmetic.exactResult(
            exact(call.number(0)).divide(divisor, scale, rounding), call.resultType());
  }

  private static @Nullable CellFunction onCells(CellCall call, int scale, RoundingMode rounding) {
    if (call.types().contains(Type.DOUBLE)) {
      return null;
    }
    int shift = scale + call.type(1).scale() - call.type(0).scale();
    return CellFunction.of(
            0,
            1,
            (dividend, divisor) ->
                divisor == 0
                    ? Cells.NULL
                    : NumberCells.divide(
                        NumberCells.timesTenTo(dividend, Math.max(0, shift)),
                        NumberCells.timesTenTo(divisor, Math.max(0, -shift)),
                        rounding))
        .withScale(scale);
  }

  private static BigDecimal exact(Number number) {
    return number instanceof Double
        ? (BigDecimal) Values.cast(number, Type.NUMERIC)
        : Cells.exact(number);
  }

  /** As with a product, a decimal of a large scale would have too few digits before the point. */
  private static Type scaledType(List<Expr> args) {
    if (args.get(2).isOpen()) {
      throw new ValueNeededException();
    }
    return fitInCells(args)
            && args.get(2) instanceof Expr.Constant constant
            && constant.value() instanceof Long scale
            && scale >= 0
            && scale <= Type.MAX_SCALE / 2
        ? Type.decimal(scale.intValue())
        : Type.NUMERIC;
  }

  private static boolean fitInCells(List<Expr> args) {
    return args.stream()
        .map(arg -> arg.type().kind())
        .allMatch(kind -> kind == Type.Kind.INTEGER || kind == Type.Kind.DECIMAL);
  }
}

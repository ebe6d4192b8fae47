package io.qcc.store.function;

import static io.qcc.store.function.ArgumentKind.INTEGER;
import static io.qcc.store.function.ArgumentKind.NUMBER;

import io.qcc.store.expr.Arithmetic;
import io.qcc.store.expr.CellCall;
import io.qcc.store.expr.CellFunction;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Invocation;
import io.qcc.store.expr.Typing;
import io.qcc.store.expr.ValueNeededException;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.value.NumberCells;
import io.qcc.store.value.PowersOfTen;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The functions that round a number, or take its sign. An exact argument gives an exact result. */
final class MathFunctions {
  private MathFunctions() {}

  static void register(FunctionRegistry registry) {
    registry
        .define("abs")
        .takes(NUMBER)
        .onCells(MathFunctions::absOfCells)
        .returns(args -> args.get(0).type(), call -> apply(call, BigDecimal::abs, Math::abs));
    registry
        .define("floor")
        .takes(NUMBER)
        .onCells(call -> roundCells(call, RoundingMode.FLOOR))
        .returns(MathFunctions::roundedType, call -> round(call, RoundingMode.FLOOR));
    registry
        .define("ceil", "ceiling")
        .takes(NUMBER)
        .onCells(call -> roundCells(call, RoundingMode.CEILING))
        .returns(MathFunctions::roundedType, call -> round(call, RoundingMode.CEILING));
    registry
        .define("round")
        .takes(NUMBER)
        .optionally(INTEGER)
        .onCells(call -> roundCells(call, RoundingMode.HALF_UP))
        .returns(MathFunctions::roundedType, call -> round(call, RoundingMode.HALF_UP));
    registry
        .define("trunc", "truncate")
        .takes(NUMBER)
        .optionally(INTEGER)
        .onCells(call -> roundCells(call, RoundingMode.DOWN))
        .returns(MathFunctions::roundedType, call -> round(call, RoundingMode.DOWN));
    registry
        .define("sign")
        .takes(NUMBER)
        .onCells(MathFunctions::signOfCells)
        .returns(Type.INTEGER, call -> sign(call.number(0)));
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
    int digits = clamped(call.count() > 1 ? call.integer(1) : 0);
    return apply(
        call,
        exact -> exact.setScale(Math.min(exact.scale(), digits), mode),
        value -> roundAsPrinted(value, digits, mode));
  }

  private static @Nullable CellFunction roundCells(CellCall call, RoundingMode mode) {
    if (!((call.count() > 1 ? call.constant(1) : (Object) 0L) instanceof Long wanted)) {
      return null;
    }
    int digits = clamped(wanted);
    if (call.type(0).equals(Type.DOUBLE)) {
      return CellFunction.of(
          0, cell -> Cells.ofDouble(roundAsPrinted(Cells.toDouble(cell), digits, mode)));
    }
    int kept = Math.min(call.type(0).scale(), digits);
    int dropped = call.type(0).scale() - kept;
    if (dropped > Type.MAX_SCALE) {
      return null;
    }
    long divisor = PowersOfTen.of(dropped);
    Type type = call.resultType();
    int scale = type.equals(Type.NUMERIC) ? Math.max(0, kept) : type.scale();
    return CellFunction.of(
            0,
            cell -> NumberCells.timesTenTo(NumberCells.divide(cell, divisor, mode), scale - kept))
        .withScale(scale);
  }

  private static CellFunction absOfCells(CellCall call) {
    return call.type(0).equals(Type.DOUBLE)
        ? CellFunction.of(0, cell -> Cells.ofDouble(Math.abs(Cells.toDouble(cell))))
        : CellFunction.of(0, Math::abs).withScale(call.type(0).scale());
  }

  private static CellFunction signOfCells(CellCall call) {
    return call.type(0).equals(Type.DOUBLE)
        ? CellFunction.of(0, cell -> (long) Math.signum(Cells.toDouble(cell)))
        : CellFunction.of(0, Long::signum);
  }

  private static int clamped(long digits) {
    return (int) Math.max(-Cells.MAX_DIGITS, Math.min(Cells.MAX_DIGITS, digits));
  }

  /** Rounds the digits that a double prints as, so 0.435 gives 0.44 though the double is less. */
  private static double roundAsPrinted(double value, int digits, RoundingMode mode) {
    if (mode == RoundingMode.FLOOR || mode == RoundingMode.CEILING || !Double.isFinite(value)) {
      return mode == RoundingMode.FLOOR ? Math.floor(value) : Math.ceil(value);
    }
    long cell = NumberCells.roundAsPrinted(value, digits, mode);
    return cell != Cells.NULL
        ? NumberCells.toDouble(cell, digits)
        : BigDecimal.valueOf(value).setScale(digits, mode).doubleValue();
  }

  private static Object apply(
      Invocation call, UnaryOperator<BigDecimal> exact, DoubleUnaryOperator approximate) {
    return call.resultType().kind() == Type.Kind.DOUBLE
        ? (Object) approximate.applyAsDouble(call.number(0).doubleValue())
        : Arithmetic.exactResult(exact.apply(Cells.exact(call.number(0))), call.resultType());
  }
}

package io.qcc.store.function;

import static io.qcc.store.function.ArgumentKind.ANY;

import io.qcc.store.expr.CellCall;
import io.qcc.store.expr.CellFunction;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Invocation;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.ScalarFunction;
import io.qcc.store.expr.Typing;
import io.qcc.store.value.Values;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The functions that choose among their arguments, and do not give NULL for every NULL. */
final class ConditionalFunctions {
  private ConditionalFunctions() {}

  static void register(FunctionRegistry registry) {
    registry.define("coalesce", "ifnull").takesMany(ANY).means(Typing::coalesce);
    registry
        .define("nullif")
        .takes(ANY, ANY)
        .means(
            args ->
                Typing.choice(
                    List.of(Typing.compare(Operator.EQUAL, args.get(0), args.get(1))),
                    List.of(Expr.Constant.NULL, args.get(0))));
    registerExtreme(registry, "greatest", 1);
    registerExtreme(registry, "least", -1);
  }

  private static void registerExtreme(FunctionRegistry registry, String name, int sign) {
    ScalarFunction function =
        new ScalarFunction(
            name, true, call -> extreme(call, sign), call -> extremeOfCells(call, sign));
    registry
        .define(name)
        .takesMany(ANY)
        .means(
            given -> {
              List<Expr> args = Typing.unified(given);
              return Typing.call(function, args.get(0).type(), args);
            });
  }

  /** NULL's cell is its own negation, so it is below all others in both directions. */
  private static @Nullable CellFunction extremeOfCells(CellCall call, int sign) {
    if (call.types().stream().distinct().count() > 1) {
      return null;
    }
    List<Integer> all = IntStream.range(0, call.count()).boxed().toList();
    return CellFunction.of(all, (one, other) -> sign * Math.max(sign * one, sign * other))
        .withScale(call.type(0).scale());
  }

  /** NULLs are left out. */
  private static @Nullable Object extreme(Invocation call, int sign) {
    Object best = null;
    for (int i = 0; i < call.count(); i++) {
      Object value = call.value(i);
      if (value != null && (best == null || sign * Values.compare(value, best) > 0)) {
        best = value;
      }
    }
    return best;
  }
}

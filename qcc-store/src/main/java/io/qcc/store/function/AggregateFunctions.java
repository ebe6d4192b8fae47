package io.qcc.store.function;

import static io.qcc.store.function.ArgumentKind.ANY;
import static io.qcc.store.function.ArgumentKind.NUMBER;
import static io.qcc.store.function.ArgumentKind.STRING;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Expr.Aggregate.Function;
import io.qcc.store.expr.Typing;
import io.qcc.store.expr.ValueNeededException;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The names and types of the aggregates. A call gives an expression with one {@link Expr.Aggregate}
 * at or near its root, to which the binder adds DISTINCT, an order, a filter or a window.
 */
public final class AggregateFunctions {
  private static final Set<String> NAMES =
      Set.of(
          "avg",
          "bool_and",
          "bool_or",
          "corr",
          "count",
          "covar_pop",
          "covar_samp",
          "every",
          "group_concat",
          "max",
          "median",
          "min",
          "quantile_cont",
          "quantile_disc",
          "stddev",
          "stddev_pop",
          "stddev_samp",
          "string_agg",
          "sum",
          "var_pop",
          "var_samp",
          "variance");

  private AggregateFunctions() {}

  /** Whether a name, in lower case, is an aggregate's. */
  public static boolean isAggregate(String name) {
    return NAMES.contains(name);
  }

  static void register(FunctionRegistry registry) {
    registry.define("count").takes(ANY).means(args -> of(Function.COUNT, args, Type.INTEGER));
    registry.define("min").takes(ANY).means(args -> extreme(Function.MIN, args.get(0)));
    registry.define("max").takes(ANY).means(args -> extreme(Function.MAX, args.get(0)));
    registry.define("sum").takes(ANY).means(args -> sum(summable(args.get(0))));
    registry
        .define("avg")
        .takes(ANY)
        .means(args -> of(Function.AVG, List.of(summable(args.get(0))), Type.DOUBLE));
    registry
        .define("bool_and", "every")
        .takes(ANY)
        .means(args -> extreme(Function.MIN, Typing.coerce(args.get(0), Type.BOOLEAN)));
    registry
        .define("bool_or")
        .takes(ANY)
        .means(args -> extreme(Function.MAX, Typing.coerce(args.get(0), Type.BOOLEAN)));
    registry
        .define("string_agg", "group_concat")
        .takes(ANY)
        .optionally(STRING)
        .means(AggregateFunctions::joined);
    registerMoments(registry);
    registerPercentiles(registry);
  }

  private static void registerMoments(FunctionRegistry registry) {
    registry
        .define("var_samp", "variance")
        .takes(NUMBER)
        .means(args -> of(Function.VAR_SAMP, args, Type.DOUBLE));
    registry.define("var_pop").takes(NUMBER).means(args -> of(Function.VAR_POP, args, Type.DOUBLE));
    registry
        .define("stddev_samp", "stddev")
        .takes(NUMBER)
        .means(args -> FunctionRegistry.call("sqrt", of(Function.VAR_SAMP, args, Type.DOUBLE)));
    registry
        .define("stddev_pop")
        .takes(NUMBER)
        .means(args -> FunctionRegistry.call("sqrt", of(Function.VAR_POP, args, Type.DOUBLE)));
    for (Function function : List.of(Function.COVAR_SAMP, Function.COVAR_POP, Function.CORR)) {
      registry
          .define(function.name().toLowerCase(Locale.ROOT))
          .takes(NUMBER, NUMBER)
          .means(args -> of(function, args, Type.DOUBLE));
    }
  }

  private static void registerPercentiles(FunctionRegistry registry) {
    registry
        .define("median")
        .takes(NUMBER)
        .means(args -> percentile(Function.PERCENTILE_CONT, args.get(0), Typing.constant(0.5)));
    registry
        .define("quantile_cont")
        .takes(NUMBER, NUMBER)
        .means(args -> percentile(Function.PERCENTILE_CONT, args.get(0), args.get(1)));
    registry
        .define("quantile_disc")
        .takes(ANY, NUMBER)
        .means(args -> percentile(Function.PERCENTILE_DISC, args.get(0), args.get(1)));
  }

  private static Expr of(Function function, List<Expr> args, Type type) {
    return new Expr.Aggregate(function, List.copyOf(args), false, List.of(), type);
  }

  private static Expr extreme(Function function, Expr value) {
    return of(function, List.of(value), value.type());
  }

  private static Expr sum(Expr value) {
    return of(
        Function.SUM,
        List.of(value),
        value.type().equals(Type.DOUBLE) ? Type.DOUBLE : Type.NUMERIC);
  }

  /** TRUE counts as 1. */
  private static Expr summable(Expr given) {
    return given.type().equals(Type.BOOLEAN)
        ? Typing.cast(given, Type.INTEGER)
        : Typing.number(given);
  }

  private static Expr percentile(Function function, Expr value, Expr given) {
    Expr fraction = Typing.cast(given, Type.DOUBLE);
    if (!(constantOf(fraction) instanceof Double share && share >= 0 && share <= 1)) {
      throw Refusal.INVALID_ARGUMENT.of("A percentile's fraction must be a constant from 0 to 1");
    }
    Type type = function == Function.PERCENTILE_CONT ? Type.DOUBLE : value.type();
    return of(function, List.of(value, fraction, Typing.constant(false)), type);
  }

  private static Expr joined(List<Expr> args) {
    Expr separator = args.size() > 1 ? args.get(1) : Typing.constant(",");
    if (constantOf(separator) == null) {
      throw Refusal.INVALID_ARGUMENT.of("The separator of string_agg must be a constant string");
    }
    return of(
        Function.STRING_AGG,
        List.of(Typing.cast(args.get(0), Type.STRING), separator),
        Type.STRING);
  }

  /** Returns null for NULL, and for what is no constant. */
  private static @Nullable Object constantOf(Expr expr) {
    if (expr.isOpen()) {
      throw new ValueNeededException();
    }
    return expr instanceof Expr.Constant constant ? constant.value() : null;
  }
}

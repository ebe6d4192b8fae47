package io.qcc.store.function;

import static io.qcc.store.function.ArgumentKind.ANY;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Typing;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import java.util.Locale;
import java.util.stream.Stream;

/** The names and types of the aggregates. The grouping of a query computes them. */
final class AggregateFunctions {
  private AggregateFunctions() {}

  static void register(FunctionRegistry registry) {
    for (Expr.Aggregate.Function function :
        Stream.of(Expr.Aggregate.Function.values())
            .filter(Expr.Aggregate.Function::isBasic)
            .toList()) {
      registry
          .define(function.name().toLowerCase(Locale.ROOT))
          .takes(ANY)
          .means(args -> aggregate(function, args.get(0)));
    }
  }

  private static Expr aggregate(Expr.Aggregate.Function function, Expr given) {
    if (given.needsGroups()) {
      throw Refusal.GROUPING_ERROR.of("An aggregate cannot hold another");
    }
    return switch (function) {
      case VAR_SAMP,
          VAR_POP,
          COVAR_SAMP,
          COVAR_POP,
          CORR,
          PERCENTILE_CONT,
          PERCENTILE_DISC,
          STRING_AGG ->
          throw new AssertionError(function);
      case COUNT -> new Expr.Aggregate(function, given, false, Type.INTEGER);
      case MIN, MAX -> new Expr.Aggregate(function, given, false, given.type());
      case AVG -> new Expr.Aggregate(function, summable(given), false, Type.DOUBLE);
      case SUM ->
          new Expr.Aggregate(
              function,
              summable(given),
              false,
              given.type().equals(Type.DOUBLE) ? Type.DOUBLE : Type.NUMERIC);
    };
  }

  /** TRUE counts as 1. */
  private static Expr summable(Expr given) {
    return given.type().equals(Type.BOOLEAN)
        ? Typing.cast(given, Type.INTEGER)
        : Typing.number(given);
  }
}

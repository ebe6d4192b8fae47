package io.qcc.store.aggregate;

import io.qcc.store.expr.Expr;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.vector.Reservation;
import java.util.List;

/**
 * What must be kept of each group for an aggregate. Several aggregates may share one, as a sum and
 * an average do.
 *
 * @param function the aggregate that stands for all those that share it
 * @param inputs what it is given of each row
 */
public record Measure(Expr.Aggregate.Function function, List<Expr> inputs, boolean distinct) {
  public static Measure of(Expr.Aggregate aggregate) {
    List<Expr> inputs = aggregate.children();
    boolean distinct = aggregate.distinct();
    return switch (aggregate.function()) {
      case COUNT -> {
        boolean countsRows =
            !distinct
                && aggregate.arg() instanceof Expr.Constant constant
                && constant.value() != null;
        yield new Measure(Expr.Aggregate.Function.COUNT, countsRows ? List.of() : inputs, distinct);
      }
      case SUM, AVG -> new Measure(Expr.Aggregate.Function.SUM, inputs, distinct);
      case MIN, MAX -> new Measure(aggregate.function(), inputs, false);
      case VAR_SAMP,
          VAR_POP,
          COVAR_SAMP,
          COVAR_POP,
          CORR,
          PERCENTILE_CONT,
          PERCENTILE_DISC,
          STRING_AGG ->
          new Measure(aggregate.function(), inputs, distinct);
    };
  }

  /** Returns an accumulator with room for no group. It is for its user to drop repeated rows. */
  public Accumulator newAccumulator(Reservation memory) {
    return switch (function) {
      case COUNT -> new Count(memory);
      case SUM, AVG ->
          inputs.get(0).type().equals(Type.DOUBLE) || inputs.get(0).type().equals(Type.NUMERIC)
              ? new ObjectSum(memory)
              : new ExactSum(inputs.get(0).type().scale(), memory);
      case MIN, MAX ->
          new Extreme(inputs.get(0).type(), function == Expr.Aggregate.Function.MAX, memory);
      case VAR_SAMP,
          VAR_POP,
          COVAR_SAMP,
          COVAR_POP,
          CORR,
          PERCENTILE_CONT,
          PERCENTILE_DISC,
          STRING_AGG ->
          throw Refusal.NOT_SUPPORTED.of(function + " is not supported");
    };
  }
}

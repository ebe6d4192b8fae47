package io.qcc.store.aggregate;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Expr.Aggregate.Function;
import io.qcc.store.expr.Typing;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Reservation;
import java.util.List;
import java.util.stream.Stream;

/**
 * What must be kept of each group for an aggregate. Several aggregates may share one, as a sum and
 * an average do.
 *
 * @param function the aggregate that stands for all those that share it
 * @param inputs what it is given of each row
 */
public record Measure(Function function, List<Expr> inputs, boolean distinct) {
  public static Measure of(Expr.Aggregate aggregate) {
    List<Expr> inputs = aggregate.children();
    boolean distinct = aggregate.distinct();
    return switch (aggregate.function()) {
      case COUNT -> {
        boolean countsRows =
            !distinct
                && aggregate.arg() instanceof Expr.Constant constant
                && constant.value() != null;
        yield new Measure(Function.COUNT, countsRows ? List.of() : inputs, distinct);
      }
      case SUM, AVG -> new Measure(Function.SUM, inputs, distinct);
      case MIN, MAX -> new Measure(aggregate.function(), inputs, false);
      case VAR_SAMP, VAR_POP -> new Measure(Function.VAR_POP, asCells(inputs), distinct);
      case COVAR_SAMP, COVAR_POP -> new Measure(Function.COVAR_POP, asCells(inputs), distinct);
      case CORR -> new Measure(Function.CORR, asCells(inputs), distinct);
      case PERCENTILE_CONT ->
          new Measure(Function.PERCENTILE_DISC, asCells(inputs.subList(0, 1)), distinct);
      case PERCENTILE_DISC -> new Measure(Function.PERCENTILE_DISC, inputs.subList(0, 1), distinct);
      case STRING_AGG -> {
        Stream<Expr> keys = aggregate.order().stream().map(Expr.SortKey::expr);
        yield new Measure(
            Function.STRING_AGG,
            Stream.concat(Stream.of(aggregate.arg()), keys).toList(),
            distinct);
      }
    };
  }

  /** Returns an accumulator with room for no group. It is for its user to drop repeated rows. */
  public Accumulator newAccumulator(Reservation memory) {
    return switch (function) {
      case COUNT -> new Count(memory);
      case SUM, AVG -> newSum(inputs.get(0).type(), memory);
      case MIN, MAX ->
          Cells.isObject(inputs.get(0).type())
              ? new ObjectExtreme(function == Function.MAX, memory)
              : new Extreme(function == Function.MAX, memory);
      case VAR_SAMP, VAR_POP, COVAR_SAMP, COVAR_POP, CORR ->
          new Moments(inputs, function == Function.CORR, memory);
      case PERCENTILE_CONT, PERCENTILE_DISC -> new Percentiles(inputs.get(0).type(), memory);
      case STRING_AGG -> new JoinedStrings(inputs, distinct, memory);
    };
  }

  private static Accumulator newSum(Type type, Reservation memory) {
    if (type.equals(Type.DOUBLE)) {
      return new DoubleSum(memory);
    }
    return type.equals(Type.NUMERIC) ? new NumericSum(memory) : new ExactSum(type.scale(), memory);
  }

  /** An aggregate that gives a DOUBLE takes a NUMERIC as the double nearest to it. */
  private static List<Expr> asCells(List<Expr> numbers) {
    return numbers.stream()
        .map(each -> each.type().equals(Type.NUMERIC) ? Typing.cast(each, Type.DOUBLE) : each)
        .toList();
  }
}

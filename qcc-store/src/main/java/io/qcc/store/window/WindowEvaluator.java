package io.qcc.store.window;

import io.qcc.store.aggregate.Measure;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.WindowFunction.Positional;
import io.qcc.store.expr.WindowSpec;
import io.qcc.store.schema.Type;
import io.qcc.store.vector.Ordering;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.RowSorter;
import io.qcc.store.vector.Vector;
import io.qcc.store.vector.Workers;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Computes functions that have the same partitions and order. Confined to the query's thread. */
public final class WindowEvaluator {
  private final List<Expr.Window> functions;
  private final Partitions rows;

  /**
   * Sorts the rows.
   *
   * @param inputs gives the values of each of the expressions that {@link #inputsOf} lists
   * @param memory is charged for the order and the results
   */
  public WindowEvaluator(
      List<Expr.Window> functions,
      int size,
      Function<Expr, Vector> inputs,
      Workers workers,
      Reservation memory) {
    WindowSpec spec = functions.get(0).spec();
    List<Expr.SortKey> keys = keysOf(spec);
    int partitionKeys = (int) spec.partition().stream().filter(WindowEvaluator::varies).count();
    Vector[] columns = keys.stream().map(key -> inputs.apply(key.expr())).toArray(Vector[]::new);
    Ordering sorted =
        new RowSorter(columns, keys, memory.budget)
            .on(workers)
            .sortInGroups(size, partitionKeys, memory);
    this.functions = functions;
    this.rows = new Partitions(sorted, inputs, workers, memory);
  }

  /** Returns the expressions whose values it needs for each row. Some may come twice. */
  public static Stream<Expr> inputsOf(List<Expr.Window> functions) {
    List<Expr> inputs = new ArrayList<>();
    for (Expr.Window window : functions) {
      WindowSpec spec = window.spec();
      keysOf(spec).forEach(key -> inputs.add(key.expr()));
      Stream.of(spec.start(), spec.end())
          .flatMap(edge -> Stream.ofNullable(edge.value()))
          .forEach(inputs::add);
      inputs.addAll(
          window.function() instanceof Positional
              ? window.args()
              : Measure.of(aggregateOf(window)).inputs());
    }
    return inputs.stream().filter(WindowEvaluator::varies);
  }

  /** Returns the number of the row at each place. Ties keep the order of the input. */
  public int[] order() {
    return rows.sorted.rows;
  }

  /** Returns each function's results, by their places. */
  public Vector[] evaluate() {
    Vector[] results = functions.stream().map(this::evaluate).toArray(Vector[]::new);
    rows.release();
    return results;
  }

  private Vector evaluate(Expr.Window window) {
    if (rows.size == 0) {
      return new Vector(window.type());
    }
    Reservation scratch = new Reservation(rows.budget);
    Vector results =
        window.function() instanceof Positional function
            ? positional(function, window.args(), () -> Frames.of(rows, window.spec(), scratch))
            : aggregate(aggregateOf(window), window.spec(), scratch);
    scratch.release();
    return results;
  }

  private Vector positional(Positional function, List<Expr> args, Supplier<Ranges> frames) {
    return switch (function) {
      case ROW_NUMBER -> Rankings.rowNumber(rows);
      case RANK -> Rankings.rank(rows);
      case DENSE_RANK -> Rankings.denseRank(rows);
      case PERCENT_RANK -> Rankings.percentRank(rows);
      case CUME_DIST -> Rankings.cumulativeDistribution(rows);
      case NTILE -> Rankings.ntile(rows, args.get(0));
      case LAG -> OtherRows.shifted(rows, args, -1);
      case LEAD -> OtherRows.shifted(rows, args, 1);
      case FIRST_VALUE -> OtherRows.nth(rows, frames.get(), args.get(0), place -> 1);
      case LAST_VALUE -> OtherRows.last(rows, frames.get(), args.get(0));
      case NTH_VALUE -> OtherRows.nth(rows, frames.get(), args.get(0), rows.integers(args.get(1)));
    };
  }

  private Vector aggregate(Expr.Aggregate aggregate, WindowSpec spec, Reservation scratch) {
    if (Frames.areWhole(spec)) {
      return WholePartitions.of(rows, aggregate, scratch);
    }
    Ranges frames = Frames.of(rows, spec, scratch);
    return switch (aggregate.function()) {
      case COUNT -> PrefixSums.count(rows, frames, aggregate.arg(), scratch);
      case SUM, AVG -> sumOrAverage(aggregate, frames, scratch);
      case MIN -> RangeExtremes.of(rows, frames, rows.column(aggregate.arg()), false, scratch);
      case MAX -> RangeExtremes.of(rows, frames, rows.column(aggregate.arg()), true, scratch);
      case VAR_SAMP, VAR_POP, COVAR_SAMP, COVAR_POP, CORR ->
          MovingDouble.of(rows, frames, aggregate);
      case PERCENTILE_CONT, PERCENTILE_DISC ->
          MovingPercentile.of(rows, frames, aggregate, scratch);
      case STRING_AGG -> MovingText.of(rows, frames, aggregate, scratch);
    };
  }

  private Vector sumOrAverage(Expr.Aggregate aggregate, Ranges frames, Reservation scratch) {
    boolean averages = aggregate.function() == Expr.Aggregate.Function.AVG;
    Vector values = rows.column(aggregate.arg());
    if (values.type.equals(Type.DOUBLE)) {
      return MovingDouble.of(rows, frames, aggregate);
    } else if (values.dictionary != null) {
      return averages
          ? MovingNumeric.average(rows, frames, values)
          : MovingNumeric.sum(rows, frames, values);
    }
    PrefixSums sums = new PrefixSums(rows, values, scratch);
    return averages ? sums.average(frames) : sums.sum(frames, values.type.equals(Type.NUMERIC));
  }

  private static List<Expr.SortKey> keysOf(WindowSpec spec) {
    return Stream.concat(
            spec.partition().stream().map(key -> new Expr.SortKey(key, false, false)),
            spec.order().stream())
        .filter(key -> varies(key.expr()))
        .toList();
  }

  private static boolean varies(Expr expr) {
    return !(expr instanceof Expr.Constant);
  }

  private static Expr.Aggregate aggregateOf(Expr.Window window) {
    Expr.Aggregate.Function function = (Expr.Aggregate.Function) window.function();
    return new Expr.Aggregate(function, window.args(), false, List.of(), window.type());
  }
}

package io.qcc.store.window;

import io.qcc.store.expr.Expr;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Vector;
import io.qcc.store.vector.VectorBuilder;
import io.qcc.store.window.Partitions.Bound;
import java.util.List;
import java.util.function.IntToLongFunction;
import java.util.function.IntUnaryOperator;

/** The functions that give a value of another row. */
final class OtherRows {
  /** These stand for a place where the result is NULL, and where it is the default. */
  private static final int UNKNOWN = -1;

  private static final int OUTSIDE = -2;

  private OtherRows() {}

  /** Computes LEAD with a direction of 1, and LAG with one of -1. */
  static Vector shifted(Partitions rows, List<Expr> args, int direction) {
    Vector values = rows.column(args.get(0));
    IntToLongFunction distances = rows.integers(args.get(1));
    int[] starts = rows.bound(Bound.PARTITION_START);
    int[] ends = rows.bound(Bound.PARTITION_END);
    IntUnaryOperator sources =
        place -> {
          long distance = distances.applyAsLong(place);
          if (distance == Cells.NULL) {
            return UNKNOWN;
          }
          long step = direction * distance;
          boolean inside = step >= starts[place] - place && step < ends[place] - place;
          return inside ? place + (int) step : OUTSIDE;
        };
    return args.get(2) instanceof Expr.Constant fallback && fallback.value() == null
        ? pick(rows, values, sources)
        : pickOr(rows, values, sources, rows.column(args.get(2)));
  }

  static Vector last(Partitions rows, Ranges frames, Expr value) {
    return pick(
        rows,
        rows.column(value),
        place -> frames.length(place) == 0 ? UNKNOWN : frames.end(place) - 1);
  }

  static Vector nth(Partitions rows, Ranges frames, Expr value, IntToLongFunction numbers) {
    return pick(
        rows,
        rows.column(value),
        place -> {
          long number = numbers.applyAsLong(place);
          if (number == Cells.NULL || number > frames.length(place)) {
            return UNKNOWN;
          } else if (number <= 0) {
            throw Refusal.INVALID_ARGUMENT.of("nth_value counts rows from 1, not " + number);
          }
          return frames.start(place) + (int) number - 1;
        });
  }

  private static Vector pick(Partitions rows, Vector values, IntUnaryOperator sources) {
    return rows.computeLike(
        values,
        place -> {
          int source = sources.applyAsInt(place);
          return source < 0 ? Cells.NULL : values.cells[source];
        });
  }

  private static Vector pickOr(
      Partitions rows, Vector values, IntUnaryOperator sources, Vector defaults) {
    if (values.sortsByCellsWith(defaults)) {
      return rows.computeLike(
          values,
          place -> {
            int source = sources.applyAsInt(place);
            if (source == UNKNOWN) {
              return Cells.NULL;
            }
            return source == OUTSIDE ? defaults.cells[place] : values.cells[source];
          });
    }
    VectorBuilder results = rows.newBuilder(values.type, rows.size);
    for (int place = 0; place < rows.size; place++) {
      rows.budget.tick();
      int source = sources.applyAsInt(place);
      if (source == UNKNOWN) {
        results.add(null);
      } else if (source == OUTSIDE) {
        results.appendRow(defaults, place);
      } else {
        results.appendRow(values, source);
      }
    }
    return results.vector;
  }
}

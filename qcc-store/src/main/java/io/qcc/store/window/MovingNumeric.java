package io.qcc.store.window;

import io.qcc.store.expr.Arithmetic;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Vector;
import java.math.BigDecimal;

/** Sums and averages of the NUMERIC values that are held as objects. */
final class MovingNumeric extends SlidingFrame {
  private final Vector values;
  private BigDecimal sum = BigDecimal.ZERO;
  private int count;

  private MovingNumeric(Vector values, QueryBudget budget) {
    super(budget);
    this.values = values;
  }

  static Vector sum(Partitions rows, Ranges frames, Vector values) {
    MovingNumeric frame = new MovingNumeric(values, rows.budget);
    return rows.computeObjects(
        Type.NUMERIC,
        frames,
        place -> {
          frame.moveTo(frames.start(place), frames.end(place));
          return frame.count == 0 ? null : Cells.normal(frame.sum);
        });
  }

  static Vector average(Partitions rows, Ranges frames, Vector values) {
    Vector results = rows.newResults(Type.DOUBLE);
    share(
        rows,
        frames,
        (from, to) -> {
          MovingNumeric frame = new MovingNumeric(values, rows.budget);
          frame.slide(frames, from, to, results.cells, frame::averageCell);
        });
    return results;
  }

  @Override
  void add(int place) {
    if (values.value(place) instanceof BigDecimal number) {
      sum = sum.add(number);
      count++;
    }
  }

  @Override
  void remove(int place) {
    if (values.value(place) instanceof BigDecimal number) {
      sum = sum.subtract(number);
      count--;
    }
  }

  @Override
  void empty() {
    sum = BigDecimal.ZERO;
    count = 0;
  }

  private long averageCell() {
    return count == 0
        ? Cells.NULL
        : Cells.ofDouble(Arithmetic.quotient(sum, BigDecimal.valueOf(count)));
  }
}

package io.qcc.store.window;

import io.qcc.store.aggregate.Invertible;
import io.qcc.store.aggregate.Measure;
import io.qcc.store.expr.Expr;
import io.qcc.store.schema.Type;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;

/** Sums and averages of doubles, and the statistics, by the exact state that a group has. */
final class MovingDouble extends SlidingFrame {
  private final Invertible state;
  private final Vector[] inputs;

  private MovingDouble(Measure measure, Vector[] inputs, Reservation memory) {
    super(memory.budget);
    this.state = (Invertible) measure.newAccumulator(memory);
    this.inputs = inputs;
    state.grow(1);
  }

  static Vector of(Partitions rows, Ranges frames, Expr.Aggregate aggregate) {
    Measure measure = Measure.of(aggregate);
    Vector[] inputs = rows.columns(measure.inputs());
    Vector results = rows.newResults(Type.DOUBLE);
    share(
        rows,
        frames,
        (from, to) -> {
          Reservation memory = new Reservation(rows.budget);
          MovingDouble frame = new MovingDouble(measure, inputs, memory);
          frame.slide(
              frames, from, to, results.cells, () -> frame.state.cellOf(aggregate.function(), 0));
          memory.release();
        });
    return results;
  }

  @Override
  void add(int place) {
    state.update(0, inputs, place, 1);
  }

  @Override
  void remove(int place) {
    state.update(0, inputs, place, -1);
  }

  @Override
  void empty() {
    state.clear(0);
  }
}

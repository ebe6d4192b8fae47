package io.qcc.store.aggregate;

import io.qcc.store.expr.Expr;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.value.ObjectCodec;
import io.qcc.store.value.Values;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** MIN or MAX. */
final class Extreme implements Accumulator {
  private final Type type;
  private final boolean greatest;
  private final Reservation memory;

  /** For a least cell this is its negation, so that NULL is below all in both cases. */
  private long[] cells = {};

  private @Nullable Object[] objects = {};

  Extreme(Type type, boolean greatest, Reservation memory) {
    this.type = type;
    this.greatest = greatest;
    this.memory = memory;
  }

  @Override
  public void grow(int capacity) {
    if (Cells.isObject(type)) {
      memory.add((long) Long.BYTES * (capacity - objects.length));
      objects = Arrays.copyOf(objects, capacity);
    } else {
      int before = cells.length;
      cells = memory.resize(cells, capacity);
      Arrays.fill(cells, before, capacity, Cells.NULL);
    }
  }

  @Override
  public void add(int[] groups, Vector[] args, int count, long position) {
    if (Cells.isObject(type)) {
      for (int i = 0; i < count; i++) {
        offer(groups[i], args[0].value(i));
      }
      return;
    }
    long[] values = args[0].cells;
    long[] own = cells;
    long sign = greatest ? 1 : -1;
    for (int i = 0; i < count; i++) {
      own[groups[i]] = Math.max(own[groups[i]], sign * values[i]);
    }
  }

  @Override
  public void merge(Accumulator other, int[] theirs, int[] own, int count) {
    Extreme added = (Extreme) other;
    for (int i = 0; i < count; i++) {
      if (Cells.isObject(type)) {
        offer(own[i], added.objects[theirs[i]]);
      } else {
        cells[own[i]] = Math.max(cells[own[i]], added.cells[theirs[i]]);
      }
    }
  }

  @Override
  public Vector finish(Expr.Aggregate aggregate, int[] groups, Reservation memory) {
    if (Cells.isObject(type)) {
      return Vector.of(type, groups.length, i -> Values.normal(objects[groups[i]]), memory);
    }
    Vector results = new Vector(type);
    results.cells = memory.longs(groups.length);
    Arrays.setAll(results.cells, i -> greatest ? cells[groups[i]] : -cells[groups[i]]);
    return results;
  }

  private void offer(int group, @Nullable Object value) {
    Object best = objects[group];
    if (value != null && (best == null || (greatest ? 1 : -1) * Values.compare(value, best) > 0)) {
      memory.add(ObjectCodec.heapBytes(value) - (best == null ? 0 : ObjectCodec.heapBytes(best)));
      objects[group] = value;
    }
  }
}

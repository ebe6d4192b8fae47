package io.qcc.store.aggregate;

import io.qcc.store.expr.Expr;
import io.qcc.store.value.Cells;
import io.qcc.store.value.ObjectCodec;
import io.qcc.store.value.Values;
import io.qcc.store.vector.Dictionary;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** MIN or MAX of a type that is held as objects. Compact NUMERICs stay cells, apart by scale. */
final class ObjectExtreme implements Accumulator {
  private static final int OFFERED_BITS = 8;

  private final boolean greatest;
  private final Reservation memory;
  private final Map<Integer, Extreme> byScale = new HashMap<>();
  private @Nullable Object[] objects = {};

  /** A direct-mapped set of the pairs of a group and a code that this batch has had. */
  private long[] offered = {};

  ObjectExtreme(boolean greatest, Reservation memory) {
    this.greatest = greatest;
    this.memory = memory;
  }

  @Override
  public void grow(int capacity) {
    memory.add((long) Long.BYTES * (capacity - objects.length));
    objects = Arrays.copyOf(objects, capacity);
    byScale.values().forEach(part -> part.grow(capacity));
  }

  @Override
  public void add(int[] groups, Vector[] args, int count, long position) {
    Dictionary dictionary = args[0].dictionary;
    if (dictionary == null) {
      partFor(args[0].scale).add(groups, args, count, position);
    } else if (2 * dictionary.size() < count) {
      addRepeating(groups, args[0].cells, dictionary, count);
    } else {
      for (int i = 0; i < count; i++) {
        offer(groups[i], args[0].value(i));
      }
    }
  }

  @Override
  public void merge(Accumulator other, int[] theirs, int[] own, int count) {
    ObjectExtreme added = (ObjectExtreme) other;
    added.byScale.forEach((scale, part) -> partFor(scale).merge(part, theirs, own, count));
    for (int i = 0; i < count; i++) {
      offer(own[i], added.objects[theirs[i]]);
    }
  }

  @Override
  public Vector finish(Expr.Aggregate aggregate, int[] groups, Reservation memory) {
    return Vector.of(aggregate.type(), groups.length, i -> resultOf(groups[i]), memory);
  }

  private void addRepeating(int[] groups, long[] codes, Dictionary dictionary, int count) {
    offered = offered.length == 0 ? memory.longs(1 << OFFERED_BITS) : offered;
    Arrays.fill(offered, -1);
    for (int i = 0; i < count; i++) {
      long pair = (long) groups[i] << Integer.SIZE | codes[i];
      int slot = (37 * groups[i] + (int) codes[i]) & (offered.length - 1);
      if (offered[slot] != pair && codes[i] != Cells.NULL) {
        offered[slot] = pair;
        offer(groups[i], dictionary.get((int) codes[i]));
      }
    }
  }

  private @Nullable Object resultOf(int group) {
    Object best = objects[group];
    for (Map.Entry<Integer, Extreme> part : byScale.entrySet()) {
      long cell = part.getValue().cellOf(group);
      Object value = cell == Cells.NULL ? null : BigDecimal.valueOf(cell, part.getKey());
      best = value != null && beats(value, best) ? value : best;
    }
    return Values.normal(best);
  }

  private Extreme partFor(int scale) {
    Extreme part = byScale.get(scale);
    if (part == null) {
      part = new Extreme(greatest, memory);
      part.grow(objects.length);
      byScale.put(scale, part);
    }
    return part;
  }

  @SuppressWarnings("ReferenceEquality") // A group often has one object in all its rows.
  private void offer(int group, @Nullable Object value) {
    Object best = objects[group];
    if (value != null && value != best && beats(value, best)) {
      memory.add(ObjectCodec.heapBytes(value) - (best == null ? 0 : ObjectCodec.heapBytes(best)));
      objects[group] = value;
    }
  }

  private boolean beats(Object value, @Nullable Object best) {
    return best == null || (greatest ? 1 : -1) * Values.compare(value, best) > 0;
  }
}

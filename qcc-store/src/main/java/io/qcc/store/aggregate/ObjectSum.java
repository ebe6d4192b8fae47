package io.qcc.store.aggregate;

import io.qcc.store.expr.Arithmetic;
import io.qcc.store.expr.Expr;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;
import java.math.BigDecimal;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Sums doubles or numerics exactly, with their count. */
final class ObjectSum implements Accumulator {
  private static final int BYTES_PER_GROUP = 96;

  private final Reservation memory;
  private long[] counts = {};
  private @Nullable Object[] sums = {};

  ObjectSum(Reservation memory) {
    this.memory = memory;
  }

  @Override
  public void grow(int capacity) {
    memory.add((long) BYTES_PER_GROUP * (capacity - sums.length));
    counts = Arrays.copyOf(counts, capacity);
    sums = Arrays.copyOf(sums, capacity);
  }

  @Override
  public void add(int[] groups, Vector[] args, int count, long position) {
    for (int i = 0; i < count; i++) {
      add(groups[i], args[0].value(i), 1);
    }
  }

  @Override
  public void merge(Accumulator other, int[] theirs, int[] own, int count) {
    ObjectSum added = (ObjectSum) other;
    for (int i = 0; i < count; i++) {
      add(own[i], added.sums[theirs[i]], added.counts[theirs[i]]);
    }
  }

  @Override
  public Vector finish(Expr.Aggregate aggregate, int[] groups, Reservation memory) {
    boolean averages = aggregate.function() == Expr.Aggregate.Function.AVG;
    return Vector.of(aggregate.type(), groups.length, i -> resultOf(groups[i], averages), memory);
  }

  private @Nullable Object resultOf(int group, boolean averages) {
    if (sums[group] instanceof DoubleSum sum) {
      return sum.value() / (averages ? counts[group] : 1);
    } else if (sums[group] instanceof BigDecimal sum) {
      return averages
          ? (Object) Arithmetic.quotient(sum, BigDecimal.valueOf(counts[group]))
          : Cells.normal(sum);
    }
    return null;
  }

  private void add(int group, @Nullable Object amount, long rows) {
    if (amount instanceof BigDecimal number) {
      sums[group] = sums[group] instanceof BigDecimal sum ? sum.add(number) : number;
    } else if (amount != null) {
      DoubleSum sum = sums[group] instanceof DoubleSum known ? known : new DoubleSum();
      sums[group] = sum;
      if (amount instanceof DoubleSum other) {
        sum.merge(other, 1);
      } else {
        sum.add((Double) amount);
      }
    }
    counts[group] += amount == null ? 0 : rows;
  }
}

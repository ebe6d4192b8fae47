package io.qcc.store.aggregate;

import io.qcc.store.expr.Arithmetic;
import io.qcc.store.expr.Expr;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Sums NUMERICs, with their count. Compact ones are summed as cells, apart for each scale, and only
 * those that are objects already are summed as objects.
 */
final class NumericSum implements Accumulator {
  /** What a sum takes beside its digits. */
  private static final int BYTES_PER_SUM = 48;

  private final Reservation memory;
  private final Map<Integer, ExactSum> byScale = new HashMap<>();
  private int capacity;

  // These two are empty until an object is added.
  private @Nullable BigDecimal[] sums = {};
  private long[] counts = {};

  NumericSum(Reservation memory) {
    this.memory = memory;
  }

  @Override
  public void grow(int capacity) {
    this.capacity = capacity;
    byScale.values().forEach(part -> part.grow(capacity));
  }

  @Override
  public void add(int[] groups, Vector[] args, int count, long position) {
    if (args[0].dictionary == null) {
      partFor(args[0].scale).add(groups, args, count, position);
      return;
    }
    for (int i = 0; i < count; i++) {
      add(groups[i], (BigDecimal) args[0].value(i), 1);
    }
  }

  @Override
  public void merge(Accumulator other, int[] theirs, int[] own, int count) {
    NumericSum added = (NumericSum) other;
    added.byScale.forEach((scale, part) -> partFor(scale).merge(part, theirs, own, count));
    for (int i = 0; i < count; i++) {
      if (theirs[i] < added.sums.length) {
        add(own[i], added.sums[theirs[i]], added.counts[theirs[i]]);
      }
    }
  }

  @Override
  public void negate() {
    byScale.values().forEach(ExactSum::negate);
    for (int group = 0; group < sums.length; group++) {
      BigDecimal sum = sums[group];
      sums[group] = sum == null ? null : sum.negate();
      counts[group] = -counts[group];
    }
  }

  @Override
  public Vector finish(Expr.Aggregate aggregate, int[] groups, Reservation memory) {
    boolean averages = aggregate.function() == Expr.Aggregate.Function.AVG;
    if (sums.length == 0 && byScale.size() == 1 && (averages || byScale.containsKey(0))) {
      // There are no zeros after a point to strip, so the results need no objects.
      return byScale.values().iterator().next().finish(aggregate, groups, memory);
    }
    return Vector.of(aggregate.type(), groups.length, i -> resultOf(groups[i], averages), memory);
  }

  private @Nullable Object resultOf(int group, boolean averages) {
    BigDecimal sum = group < sums.length ? sums[group] : null;
    long count = group < counts.length ? counts[group] : 0;
    for (ExactSum part : byScale.values()) {
      BigDecimal more = part.sumOf(group);
      sum = sum == null ? more : more == null ? sum : sum.add(more);
      count += part.countOf(group);
    }
    if (sum == null || count == 0) {
      return null;
    }
    return averages
        ? (Object) Arithmetic.quotient(sum, BigDecimal.valueOf(count))
        : Cells.normal(sum);
  }

  private ExactSum partFor(int scale) {
    ExactSum part = byScale.get(scale);
    if (part == null) {
      part = new ExactSum(scale, memory);
      part.grow(capacity);
      byScale.put(scale, part);
    }
    return part;
  }

  private void add(int group, @Nullable BigDecimal amount, long rows) {
    if (amount == null) {
      return;
    } else if (group >= sums.length) {
      memory.add((long) Long.BYTES * (capacity - sums.length));
      sums = Arrays.copyOf(sums, capacity);
      counts = memory.resize(counts, capacity);
    }
    BigDecimal sum = sums[group];
    if (sum == null) {
      memory.add(BYTES_PER_SUM + amount.precision());
    }
    sums[group] = sum == null ? amount : sum.add(amount);
    counts[group] += rows;
  }
}

package io.qcc.store.query;

import io.qcc.store.expr.Expr;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One measure of one group. Every sum is exact, so no result depends on the order of its rows. */
final class Tally {
  long count;

  /** A sum of cells in 128 bits; or the least or greatest cell. */
  private long low;

  private long high;

  /**
   * A sum of numerics, a {@link DoubleSum}, the least or greatest object, or the distinct values.
   */
  private @Nullable Object more;

  void addToSum(long cell) {
    add(cell, cell >> 63);
    count++;
  }

  /** For all but a sum of integers or decimals, which has the method above. */
  void add(Measure measure, long cell) {
    if (measure.kind() == Measure.Kind.SUM) {
      doubles().add(Cells.toDouble(cell));
    } else if (count == 0 || (measure.kind() == Measure.Kind.MIN ? cell < low : cell > low)) {
      low = cell;
    }
    count++;
  }

  /** Returns whether it now holds one more value. */
  boolean addObject(Measure measure, Object value) {
    count++;
    switch (measure.kind()) {
      case DISTINCT -> {
        return distinct().add(Values.key(value));
      }
      case SUM -> more = more == null ? value : ((BigDecimal) more).add((BigDecimal) value);
      case COUNT -> throw new AssertionError("A count needs no values");
      case MIN, MAX -> {
        int sign = measure.kind() == Measure.Kind.MIN ? -1 : 1;
        more = more == null || sign * Values.compare(value, more) > 0 ? Values.normal(value) : more;
      }
    }
    return false;
  }

  /** Adds another's rows, or with a sign of -1 takes them away. */
  void merge(Measure measure, Tally other, int sign) {
    long total = count + sign * other.count;
    Object theirs = other.more;
    if (theirs instanceof DoubleSum sum) {
      doubles().merge(sum, sign);
    } else if (theirs instanceof Set<?> values) {
      distinct().addAll(values);
    } else if (theirs != null) {
      addObject(measure, sign < 0 ? ((BigDecimal) theirs).negate() : theirs);
    } else if (measure.canBeSubtracted()) {
      add(sign * other.low, sign > 0 ? other.high : ~other.high + (other.low == 0 ? 1 : 0));
    } else if (other.count > 0) {
      add(measure, other.low);
    }
    count = total;
  }

  @Nullable Object result(Expr.Aggregate aggregate) {
    Type type = aggregate.arg().type();
    if (more instanceof Set<?> values) {
      return ofDistinct(aggregate, values);
    }
    return switch (aggregate.function()) {
      case COUNT -> (Object) count;
      case VAR_SAMP,
          VAR_POP,
          COVAR_SAMP,
          COVAR_POP,
          CORR,
          PERCENTILE_CONT,
          PERCENTILE_DISC,
          STRING_AGG ->
          throw new AssertionError(aggregate);
      case MIN, MAX -> count == 0 || more != null ? more : Cells.toValue(type, low);
      case SUM -> count == 0 ? null : sum(type);
      case AVG -> count == 0 ? null : (Object) (sum(type).doubleValue() / count);
    };
  }

  private static @Nullable Object ofDistinct(Expr.Aggregate aggregate, Set<?> values) {
    if (aggregate.function() == Expr.Aggregate.Function.COUNT) {
      return (long) values.size();
    }
    Tally plain = new Tally();
    Type type = aggregate.arg().type();
    Measure sum = new Measure(Measure.Kind.SUM, aggregate.arg());
    for (Object value : values) {
      if (value instanceof Double number) {
        plain.add(sum, Cells.ofDouble(number));
      } else {
        plain.addObject(sum, Cells.exact((Number) Values.cast(value, type)));
      }
    }
    return plain.result(aggregate);
  }

  private Number sum(Type type) {
    if (more instanceof DoubleSum sum) {
      return sum.value();
    } else if (more instanceof BigDecimal sum) {
      return type.kind() == Type.Kind.NUMERIC ? Cells.normal(sum) : sum;
    } else if (high == low >> 63) {
      return BigDecimal.valueOf(low, type.scale());
    }
    return new BigDecimal(
        new BigInteger(ByteBuffer.allocate(16).putLong(high).putLong(low).array()), type.scale());
  }

  private void add(long otherLow, long otherHigh) {
    long sum = low + otherLow;
    high += otherHigh + (((low & otherLow) | ((low | otherLow) & ~sum)) >>> 63);
    low = sum;
  }

  private DoubleSum doubles() {
    more = more == null ? new DoubleSum() : more;
    return (DoubleSum) more;
  }

  @SuppressWarnings("unchecked")
  private Set<@Nullable Object> distinct() {
    more = more == null ? new HashSet<>() : more;
    return (Set<@Nullable Object>) more;
  }
}

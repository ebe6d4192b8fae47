package io.qcc.store.aggregate;

import io.qcc.store.expr.Arithmetic;
import io.qcc.store.expr.Expr;
import io.qcc.store.page.Page;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Sums integers or decimals, with their count. A sum that outgrows a cell carries into a second.
 */
final class ExactSum implements Accumulator {
  private static final int LANES = 4;

  /**
   * A lane keeps its count in so many low bits, and a cell of so many bits leaves room for its sum.
   */
  private static final int COUNT_BITS = Page.SHIFT;

  private static final int CELL_BITS = Long.SIZE - 2 * COUNT_BITS;

  private final int scale;
  private final Reservation memory;

  /** Each group's sum, wrapped to 64 bits, and then its count. */
  private long[] state = {};

  /** How many times 2^64 each sum lacks. It is empty until one has overflowed. */
  private long[] carries = {};

  ExactSum(int scale, Reservation memory) {
    this.scale = scale;
    this.memory = memory;
  }

  @Override
  public void grow(int capacity) {
    state = memory.resize(state, 2L * capacity);
    carries = carries.length == 0 ? carries : memory.resize(carries, capacity);
  }

  @Override
  public void add(int[] groups, Vector[] args, int count, long position) {
    long[] cells = args[0].cells;
    if (state.length == 2) {
      addToOnlyGroup(cells, count);
      return;
    } else if (count <= Page.CELLS
        && LANES * state.length <= count / 4
        && addInLanes(groups, cells, count)) {
      return;
    }
    for (int i = 0; i < count; i++) {
      if (cells[i] != Cells.NULL) {
        add(groups[i], cells[i], 1);
      }
    }
  }

  @Override
  public void merge(Accumulator other, int[] theirs, int[] own, int count) {
    ExactSum added = (ExactSum) other;
    for (int i = 0; i < count; i++) {
      add(own[i], added.state[2 * theirs[i]], added.state[2 * theirs[i] + 1]);
      if (added.carryOf(theirs[i]) != 0) {
        carry(own[i], added.carryOf(theirs[i]));
      }
    }
  }

  @Override
  public void negate() {
    Arrays.setAll(carries, group -> -carries[group]);
    for (int group = 0; 2 * group < state.length; group++) {
      if (state[2 * group] == Long.MIN_VALUE) {
        carry(group, 1); // This one sum wraps around to itself.
      }
    }
    Arrays.setAll(state, i -> -state[i]);
  }

  @Override
  public Vector finish(Expr.Aggregate aggregate, int[] groups, Reservation memory) {
    boolean averages = aggregate.function() == Expr.Aggregate.Function.AVG;
    if (!averages && !IntStream.range(0, state.length / 2).allMatch(this::isCompact)) {
      return Vector.of(Type.NUMERIC, groups.length, i -> sumOf(groups[i]), memory);
    }
    Vector results = new Vector(aggregate.type());
    results.scale = averages ? 0 : scale;
    results.cells = memory.longs(groups.length);
    for (int i = 0; i < groups.length; i++) {
      int group = groups[i];
      results.cells[i] =
          state[2 * group + 1] == 0
              ? Cells.NULL
              : averages ? Cells.ofDouble(averageOf(group)) : state[2 * group];
    }
    return results;
  }

  /**
   * Keeps the sum in a register. The loop has branches on purpose: without them, JDK 17's compiler
   * tries to vectorize its two sums, and can crash.
   */
  private void addToOnlyGroup(long[] cells, int count) {
    long sum = 0;
    int nulls = 0;
    for (int i = 0; i < count; i++) {
      long cell = cells[i];
      long next = sum + cell;
      if (cell == Cells.NULL) {
        nulls++;
      } else {
        if (((sum ^ next) & (cell ^ next)) < 0) {
          carry(0, Long.signum(cell));
        }
        sum = next;
      }
    }
    add(0, sum, count - nulls);
  }

  /**
   * Among few groups, each addition would wait for the one before it. So neighbouring rows go to
   * different lanes. Returns false, having added nothing, if a cell is NULL or too large for that.
   */
  private boolean addInLanes(int[] groups, long[] cells, int count) {
    long[] lanes = new long[LANES * state.length / 2];
    for (int i = 0; i < count; i++) {
      long cell = cells[i];
      if ((cell + (1L << (CELL_BITS - 1))) >>> CELL_BITS != 0) {
        return false;
      }
      lanes[LANES * groups[i] + (i & (LANES - 1))] += (cell << COUNT_BITS) + 1;
    }
    for (int lane = 0; lane < lanes.length; lane++) {
      add(lane / LANES, lanes[lane] >> COUNT_BITS, lanes[lane] & ((1 << COUNT_BITS) - 1));
    }
    return true;
  }

  private void add(int group, long amount, long rows) {
    long[] own = state;
    long before = own[2 * group];
    long sum = before + amount;
    own[2 * group] = sum;
    own[2 * group + 1] += rows;
    if (((before ^ sum) & (amount ^ sum)) < 0) {
      carry(group, Long.signum(amount));
    }
  }

  private void carry(int group, long times) {
    carries = carries.length == 0 ? memory.longs(state.length / 2) : carries;
    carries[group] += times;
  }

  private long carryOf(int group) {
    return carries.length == 0 ? 0 : carries[group];
  }

  private boolean isCompact(int group) {
    return carryOf(group) == 0 && state[2 * group] != Cells.NULL;
  }

  private double averageOf(int group) {
    long count = state[2 * group + 1];
    return isCompact(group)
        ? Arithmetic.quotient(state[2 * group], scale, count, 0)
        : Arithmetic.quotient(Objects.requireNonNull(sumOf(group)), BigDecimal.valueOf(count));
  }

  long countOf(int group) {
    return state[2 * group + 1];
  }

  @Nullable BigDecimal sumOf(int group) {
    if (isCompact(group) && countOf(group) > 0) {
      return BigDecimal.valueOf(state[2 * group], scale);
    }
    BigInteger carried = BigInteger.valueOf(carryOf(group)).shiftLeft(Long.SIZE);
    return state[2 * group + 1] == 0
        ? null
        : new BigDecimal(carried.add(BigInteger.valueOf(state[2 * group])), scale);
  }
}

package io.qcc.store.exec;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.expr.Typing;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.kernel.Batch;
import io.qcc.store.kernel.Kernels;
import io.qcc.store.schema.Type;
import io.qcc.store.tree.Node;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.RowSorter;
import io.qcc.store.vector.TempTable;
import io.qcc.store.vector.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Narrows the pairs that a join tries by the inequalities among its conditions, as in {@code a.x
 * BETWEEN b.low AND b.high}. The conditions are still tested. Immutable once it is built.
 *
 * <p>The build rows of each key are sorted by their side of the first inequality. Where a row must
 * be at least some value, none before the first such row can match, and the running greatest finds
 * that by bisection. Where it must be at most some value, the running least from the end does the
 * same.
 *
 * <p>The sides are computed for all rows, paired or not. One that fails only stops the narrowing,
 * since the join's keys or its other conditions may keep that row from the inequality.
 */
final class BandIndex {
  /** With fewer rows for each key, trying all is as fast. */
  private static final int MIN_ROWS_PER_KEY = 32;

  private static final int MAX_BOUNDS = 4;

  /** The build rows by their keys' numbers, and then sorted. */
  final int[] rows;

  private final List<Bound> bounds;

  /**
   * For each bound and each place in the rows, its running extreme, which never falls within a key.
   */
  private final long[][] extremes;

  /**
   * The build side's value must be at least, or else at most, the probe side's. Both are cells of
   * one type.
   */
  record Bound(Expr probe, Expr build, boolean atLeast) {}

  private BandIndex(
      List<Bound> bounds, Vector[] values, int[] starts, int[] unsorted, Reservation memory) {
    this.bounds = bounds;
    this.rows = sorted(values[0], starts, unsorted, memory);
    this.extremes = new long[bounds.size()][];
    for (int bound = 0; bound < extremes.length; bound++) {
      extremes[bound] = memory.longs(rows.length);
      for (int key = 0; key + 1 < starts.length; key++) {
        run(
            values[bound].cells,
            bounds.get(bound).atLeast,
            starts[key],
            starts[key + 1],
            extremes[bound]);
      }
      memory.budget.check();
    }
  }

  /**
   * Returns null if it would not pay, or cannot be built. The build side's first columns have
   * names.
   */
  static @Nullable BandIndex of(
      List<Bound> bounds, TempTable built, List<Expr.ColumnRef> names, JoinHashTable table) {
    int[] starts = table.starts;
    int[] rows = table.rows;
    if (bounds.isEmpty()
        || starts == null
        || rows == null
        || rows.length / MIN_ROWS_PER_KEY < starts.length - 1) {
      return null;
    }
    QueryBudget budget = built.memory.budget;
    long usedBefore = budget.usedBytes();
    TempTable values;
    try {
      values =
          Collector.collect(
              TempScan.of(built, null, names), bounds.stream().map(Bound::build).toList(), budget);
    } catch (ArithmeticException | InvalidRequestException mayNotBeReached) {
      budget.charge(usedBefore - budget.usedBytes());
      return null;
    }
    BandIndex index = new BandIndex(bounds, values.columns, starts, rows, built.memory);
    values.memory.release();
    return index;
  }

  /** Returns the inequalities that it can use. */
  static List<Bound> boundsOf(Node.Join join, List<Expr> conditions) {
    List<Bound> bounds = new ArrayList<>();
    for (int i = 0; i < conditions.size() && bounds.size() < MAX_BOUNDS; i++) {
      if (conditions.get(i) instanceof Expr.Operation test
          && (test.operator() == Operator.LESS || test.operator() == Operator.LESS_OR_EQUAL)) {
        List<Expr> sides = asCells(test.args());
        for (int side = 0; side < sides.size(); side++) {
          if (isOf(sides.get(side), join.probe()) && isOf(sides.get(1 - side), join.build())) {
            bounds.add(new Bound(sides.get(side), sides.get(1 - side), side == 0));
          }
        }
      }
    }
    return bounds;
  }

  Kernels probeValues(Batch batch) {
    return new Kernels(batch, bounds.stream().map(Bound::probe).toList());
  }

  /**
   * Moves in the first place, and the one after the last, of the rows that each probe row must try.
   */
  void narrow(Kernels probeValues, int count, int[] firsts, int[] ends) {
    Vector[] probes;
    try {
      probes = probeValues.evaluate();
    } catch (ArithmeticException | InvalidRequestException mayNotBeReached) {
      return;
    }
    for (int bound = 0; bound < probes.length; bound++) {
      long[] cells = probes[bound].cells;
      boolean atLeast = bounds.get(bound).atLeast;
      for (int i = 0; i < count; i++) {
        int place = bisect(extremes[bound], firsts[i], ends[i], cells[i], atLeast);
        if (cells[i] == Cells.NULL) {
          ends[i] = firsts[i];
        } else if (atLeast) {
          firsts[i] = place;
        } else {
          ends[i] = place;
        }
      }
    }
  }

  /** Returns the first place whose value is above a cell, or else also equal to it. */
  private static int bisect(long[] rising, int from, int to, long cell, boolean orEqual) {
    int low = from;
    for (int high = to; low < high; ) {
      int middle = (low + high) >>> 1;
      if (rising[middle] > cell || (orEqual && rising[middle] == cell)) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  private void run(long[] cells, boolean greatest, int from, int to, long[] out) {
    long extreme = greatest ? Cells.NULL : Long.MAX_VALUE;
    for (int step = 0; step < to - from; step++) {
      int place = greatest ? from + step : to - 1 - step;
      long cell = cells[rows[place]];
      if (cell != Cells.NULL) {
        extreme = greatest ? Math.max(extreme, cell) : Math.min(extreme, cell);
      }
      out[place] = extreme;
    }
  }

  private static int[] sorted(Vector value, int[] starts, int[] unsorted, Reservation memory) {
    int count = starts[starts.length - 1];
    Reservation scratch = new Reservation(memory.budget);
    Vector[] keys = {new Vector(Type.INTEGER), new Vector(value.type)};
    keys[0].cells = scratch.longs(count);
    for (int key = 0; key + 1 < starts.length; key++) {
      Arrays.fill(keys[0].cells, starts[key], starts[key + 1], key);
    }
    keys[1].cells = scratch.longs(count);
    keys[1].gather(value, unsorted, count);
    int[] order =
        RowSorter.rising(keys, memory.budget)
            .on(MorselScheduler.workers(memory.budget))
            .sort(count, memory);
    Arrays.setAll(order, place -> unsorted[order[place]]);
    scratch.release();
    return order;
  }

  /** Rounding to doubles never reverses an order, so it serves for numbers of different types. */
  private static List<Expr> asCells(List<Expr> sides) {
    Type type = sides.get(0).type();
    if (Cells.isObject(type) && !type.equals(Type.NUMERIC)) {
      return List.of();
    }
    return type.equals(sides.get(1).type()) && !Cells.isObject(type)
        ? sides
        : sides.stream().map(side -> Typing.cast(side, Type.DOUBLE)).toList();
  }

  private static boolean isOf(Expr side, Node node) {
    List<Expr.ColumnRef> columns = side.columns();
    return !columns.isEmpty() && columns.stream().allMatch(column -> node.gives(column.source()));
  }
}

package io.qcc.store.window;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import io.qcc.store.vector.Dictionary;
import io.qcc.store.vector.Ordering;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;
import io.qcc.store.vector.VectorBuilder;
import io.qcc.store.vector.Workers;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A window's rows by their places. It makes each array when that is first asked for, which only the
 * query's own thread may do.
 */
final class Partitions {
  final int size;
  final Ordering sorted;
  final QueryBudget budget;
  final Workers workers;

  /** It takes the blocks in order, for work that carries something from row to row. */
  final Workers serial;

  private final Function<Expr, Vector> inputs;
  private final Reservation results;
  private final Reservation scratch;
  private final Map<Expr, Vector> columns = new HashMap<>();
  private final Map<Bound, int[]> bounds = new EnumMap<>(Bound.class);

  /** An end of the ranges that the keys alone decide. */
  enum Bound {
    PARTITION_START,
    PARTITION_END,
    PEERS_START,
    PEERS_END
  }

  Partitions(Ordering sorted, Function<Expr, Vector> inputs, Workers workers, Reservation results) {
    this.size = sorted.rows.length;
    this.sorted = sorted;
    this.inputs = inputs;
    this.budget = results.budget;
    this.workers = workers;
    this.serial = Workers.alone(budget);
    this.results = results;
    this.scratch = new Reservation(budget);
  }

  /** Returns an expression's values by their places. */
  Vector column(Expr expr) {
    return columns.computeIfAbsent(expr, this::gather);
  }

  Vector[] columns(List<Expr> exprs) {
    return exprs.stream().map(this::column).toArray(Vector[]::new);
  }

  /** Returns an integer's cells by their places, with no array for a constant. */
  IntToLongFunction integers(Expr expr) {
    if (expr instanceof Expr.Constant constant) {
      long cell = Cells.toCell(Type.INTEGER, constant.value());
      return place -> cell;
    }
    long[] cells = column(expr).cells;
    return place -> cells[place];
  }

  int[] bound(Bound bound) {
    return bounds.computeIfAbsent(
        bound,
        absent ->
            switch (bound) {
              case PARTITION_START -> starts(sorted::startsGroup);
              case PARTITION_END -> ends(sorted::startsGroup);
              case PEERS_START -> starts(sorted::startsPeers);
              case PEERS_END -> ends(sorted::startsPeers);
            });
  }

  /** Returns a vector of results, for its caller to fill. */
  Vector newResults(Type type) {
    Vector vector = new Vector(type);
    vector.cells = results.longs(size);
    return vector;
  }

  VectorBuilder newBuilder(Type type, int capacity) {
    return new VectorBuilder(type, capacity, results);
  }

  /** Returns results whose cells any thread may compute, in any order. */
  Vector compute(Type type, IntToLongFunction cellAt) {
    Vector vector = newResults(type);
    long[] cells = vector.cells;
    workers.forBlocks(
        size,
        (from, to) -> {
          for (int place = from; place < to; place++) {
            cells[place] = cellAt.applyAsLong(place);
          }
        });
    return vector;
  }

  /** Does the same for cells that are those of another vector. */
  Vector computeLike(Vector model, IntToLongFunction cellAt) {
    Vector vector = compute(model.type, cellAt);
    vector.dictionary = model.dictionary;
    vector.scale = model.scale;
    return vector;
  }

  /** Returns an aggregate's results as a group gives them: a NUMERIC with no trailing zeros. */
  Vector normal(Vector found, Ranges frames) {
    if (!found.type.equals(Type.NUMERIC) || (found.dictionary == null && found.scale == 0)) {
      return found;
    }
    Vector normal = computeObjects(found.type, frames, place -> Values.normal(found.value(place)));
    results.add(-(long) Long.BYTES * size);
    return normal;
  }

  /** Returns results that are objects. It asks for them in order, and once for a repeated frame. */
  Vector computeObjects(Type type, Ranges frames, IntFunction<@Nullable Object> valueAt) {
    Vector vector = newResults(type);
    Dictionary values = new Dictionary();
    vector.dictionary = values;
    for (int place = 0; place < size; place++) {
      budget.tick();
      if (frames.repeats(place)) {
        vector.cells[place] = vector.cells[place - 1];
      } else {
        Object value = valueAt.apply(place);
        vector.cells[place] = value == null ? Cells.NULL : values.add(value, results);
      }
    }
    return vector;
  }

  /** Gives back the memory of all but the results. */
  void release() {
    scratch.release();
  }

  private Vector gather(Expr expr) {
    boolean isConstant = expr instanceof Expr.Constant;
    Vector source =
        expr instanceof Expr.Constant constant
            ? Vector.of(expr.type(), 1, row -> constant.value(), scratch)
            : inputs.apply(expr);
    if (!isConstant && sorted.isUnsorted) {
      return source;
    }
    Vector column = new Vector(source.type);
    column.dictionary = source.dictionary;
    column.scale = source.scale;
    column.cells = scratch.longs(size);
    workers.forBlocks(
        size,
        (from, to) -> {
          for (int place = from; place < to; place++) {
            column.cells[place] = source.cells[isConstant ? 0 : sorted.rows[place]];
          }
        });
    return column;
  }

  private int[] starts(IntPredicate isStart) {
    int[] starts = scratch.ints(size);
    serial.forBlocks(
        size,
        (from, to) -> {
          int start = starts[Math.max(0, from - 1)];
          for (int place = from; place < to; place++) {
            start = Math.max(start, isStart.test(place) ? place : 0);
            starts[place] = start;
          }
        });
    return starts;
  }

  private int[] ends(IntPredicate isStart) {
    int[] ends = scratch.ints(size);
    serial.forBlocks(
        size,
        (from, to) -> {
          int end = from == 0 ? size : ends[size - from];
          for (int place = size - from - 1; place >= size - to; place--) {
            end = Math.min(end, isStart.test(place + 1) ? place + 1 : size);
            ends[place] = end;
          }
        });
    return ends;
  }
}

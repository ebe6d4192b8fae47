package io.qcc.store.window;

import io.qcc.store.aggregate.Accumulator;
import io.qcc.store.aggregate.Measure;
import io.qcc.store.expr.Expr;
import io.qcc.store.page.Page;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.TempTable;
import io.qcc.store.vector.Vector;
import io.qcc.store.vector.VectorBuilder;
import io.qcc.store.vector.Workers;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Computes an aggregate whose frames are whole partitions, as if those were groups. */
final class WholePartitions {
  private final Partitions rows;
  private final Expr.Aggregate aggregate;
  private final Measure measure;
  private final Vector[] inputs;

  private WholePartitions(Partitions rows, Expr.Aggregate aggregate) {
    this.rows = rows;
    this.aggregate = aggregate;
    this.measure = Measure.of(aggregate);
    this.inputs = rows.columns(measure.inputs());
  }

  static Vector of(Partitions rows, Expr.Aggregate aggregate, Reservation memory) {
    return new WholePartitions(rows, aggregate).compute(memory);
  }

  /** Each block of places is a task, for the partitions that start in it. */
  private Vector compute(Reservation memory) {
    int[] ends = rows.bound(Partitions.Bound.PARTITION_END);
    int[] numbers = memory.ints(rows.size);
    int count = number(numbers);
    @Nullable TempTable[] parts = new TempTable[Workers.blocksOf(rows.size)];
    rows.workers.forBlocks(
        rows.size,
        (from, to) -> {
          int start = from == 0 ? 0 : ends[from - 1];
          if (start < to) {
            parts[from / Workers.BLOCK_ROWS] = aggregate(numbers, start, ends[to - 1]);
          }
        });
    VectorBuilder totals = rows.newBuilder(aggregate.type(), count);
    for (TempTable part : parts) {
      if (part != null) {
        rows.budget.check();
        totals.append(part.columns[0], 0, part.size);
        part.memory.release();
      }
    }
    return rows.computeLike(totals.vector, place -> totals.vector.cells[numbers[place]]);
  }

  /** Gives each place its partition's number, and returns how many partitions there are. */
  private int number(int[] numbers) {
    rows.serial.forBlocks(
        rows.size,
        (from, to) -> {
          for (int place = Math.max(1, from); place < to; place++) {
            numbers[place] = numbers[place - 1] + (rows.sorted.startsGroup(place) ? 1 : 0);
          }
        });
    return numbers[rows.size - 1] + 1;
  }

  private TempTable aggregate(int[] numbers, int from, int to) {
    int count = numbers[to - 1] - numbers[from] + 1;
    Reservation state = new Reservation(rows.budget);
    Accumulator accumulator = measure.newAccumulator(state);
    accumulator.grow(count);
    Vector[] batch = Stream.of(inputs).map(input -> new Vector(input.type)).toArray(Vector[]::new);
    int[] groups = new int[Math.min(Page.CELLS, to - from)];
    for (int start = from; start < to; start += groups.length) {
      rows.budget.check();
      int length = Math.min(groups.length, to - start);
      for (int i = 0; i < length; i++) {
        groups[i] = numbers[start + i] - numbers[from];
      }
      for (int input = 0; input < batch.length; input++) {
        batch[input].slice(inputs[input], start, length);
      }
      accumulator.add(groups, batch, length, start);
    }
    Reservation kept = new Reservation(rows.budget);
    Vector results = accumulator.finish(aggregate, IntStream.range(0, count).toArray(), kept);
    state.release();
    return new TempTable(new Vector[] {results}, count, kept);
  }
}

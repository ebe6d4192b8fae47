package io.qcc.store.window;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.vector.Workers;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;

/** An aggregate's state for one frame at a time. Confined to one thread. */
abstract class SlidingFrame {
  private static final int STEPS_PER_CHECK = 256;

  /** More tasks would each pay for a state, and share the work no better. */
  private static final int MAX_TASKS = 64;

  private final QueryBudget budget;
  private int start;
  private int end;
  private int steps;

  SlidingFrame(QueryBudget budget) {
    this.budget = budget;
  }

  abstract void add(int place);

  abstract void remove(int place);

  /** Makes it hold a range, by way of the rows that enter and leave. */
  final void moveTo(int from, int to) {
    step();
    if (from >= end || to <= start) {
      empty();
      start = from;
      end = from;
    }
    for (; end < to; step()) {
      add(end++);
    }
    for (; start > from; step()) {
      add(--start);
    }
    for (; start < from; step()) {
      remove(start++);
    }
    for (; end > to; step()) {
      remove(--end);
    }
  }

  /** Takes all rows out. */
  void empty() {
    for (int place = start; place < end; place++) {
      step();
      remove(place);
    }
  }

  /** Puts into an array the cell of each frame in a range of places. */
  final void slide(Ranges frames, int from, int to, long[] cells, LongSupplier result) {
    for (int place = from; place < to; place++) {
      if (place > from && frames.repeats(place)) {
        step();
        cells[place] = cells[place - 1];
      } else {
        moveTo(frames.start(place), frames.end(place));
        cells[place] = result.getAsLong();
      }
    }
  }

  /**
   * Shares the places out in ranges, each for a state of its own. A range starts with a partition,
   * or where the frame is so short that filling it anew adds little work.
   */
  static void share(Partitions rows, Ranges frames, Workers.Block task) {
    int length = Math.max(Workers.BLOCK_ROWS, rows.size / MAX_TASKS);
    int[] ends = rows.bound(Partitions.Bound.PARTITION_END);
    List<Integer> cuts = new ArrayList<>(List.of(0));
    for (int cut = length; cut < rows.size; cut += length) {
      cut = frames.length(cut) <= length / 2 ? cut : ends[cut - 1];
      if (cut < rows.size) {
        cuts.add(cut);
      }
    }
    cuts.add(rows.size);
    rows.workers.share(cuts.size() - 1, number -> task.run(cuts.get(number), cuts.get(number + 1)));
  }

  private void step() {
    if (++steps % STEPS_PER_CHECK == 0) {
      budget.check();
    }
  }
}

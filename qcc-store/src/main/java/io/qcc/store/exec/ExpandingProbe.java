package io.qcc.store.exec;

import io.qcc.store.kernel.Batch;
import io.qcc.store.kernel.Kernels;
import io.qcc.store.kernel.Selector;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Joins batches in which a row may have any number of matches, or where further conditions decide.
 * It copies the pairs into a batch of its own, and keeps its place among them from call to call.
 */
final class ExpandingProbe extends Cursor {
  private final HashJoin join;
  private final Cursor input;
  private final Kernels keys;
  private final JoinKeys.Finder finder;
  private final int inputLanes;
  private final @Nullable Kernels bandValues;
  private final int[] buildRows;

  // For each row of the input, the places of the build rows that it has yet to be paired with.
  private final int[] firsts = new int[Batch.CAPACITY];
  private final int[] ends = new int[Batch.CAPACITY];

  /** For each pair, the index of its row in the input's batch. */
  private final int[] origins;

  private final Selector residual;

  /** Whether rows without a match must wait for the residual. */
  private final boolean padsAfterwards;

  private final boolean[] hasMatched = new boolean[Batch.CAPACITY];

  // The input has so many rows. The next pair is of this one.
  private int size;
  private int row;

  ExpandingProbe(HashJoin join, Cursor input) {
    super(input.batch.withSameColumns(UnaryOperator.identity()));
    this.join = join;
    this.finder = join.table.index.newFinder();
    this.input = input;
    this.keys = new Kernels(input.batch, join.probeKeys);
    this.bandValues = join.band == null ? null : join.band.probeValues(input.batch);
    this.inputLanes = batch.laneCount();
    this.buildRows = join.addBuildLane(batch);
    this.origins = batch.lane(batch.addLane());
    this.residual = new Selector(batch, join.residual);
    this.padsAfterwards = join.kind.keepsUnmatchedProbe() && !join.residual.isEmpty();
  }

  @Override
  void seek(int morsel) {
    input.seek(morsel);
  }

  @Override
  boolean next() {
    while (true) {
      batch.budget.check();
      if (row < size) {
        int first = row;
        copyProbeRows(listPairs());
        int kept = residual.select() ? batch.size() : 0;
        noteMatches(kept);
        if ((padsAfterwards ? padUnmatched(first, kept) : kept) > 0) {
          return true;
        }
      } else if (!startNextInput()) {
        return false;
      }
    }
  }

  private boolean startNextInput() {
    if (!input.next()) {
      return false;
    }
    size = input.batch.size();
    row = 0;
    finder.find(keys.evaluate(), size, firsts);
    int[] starts = join.table.starts;
    for (int i = 0; i < size; i++) {
      int number = firsts[i];
      ends[i] = starts == null || number == JoinKeys.NONE ? number + 1 : starts[number + 1];
      firsts[i] = starts == null || number == JoinKeys.NONE ? Math.max(0, number) : starts[number];
    }
    if (join.band != null && bandValues != null) {
      join.band.narrow(bandValues, size, firsts, ends);
    }

    Arrays.fill(hasMatched, 0, size, false);
    return true;
  }

  private int listPairs() {
    int[] rows = join.band != null ? join.band.rows : join.table.rows;
    boolean pads = join.kind.keepsUnmatchedProbe() && !padsAfterwards;
    int count = 0;
    int room = Batch.CAPACITY;
    for (; row < size && count < room; row++) {
      int stop = Math.min(ends[row], firsts[row] + room - count);
      for (int place = firsts[row]; place < stop; place++) {
        origins[count] = row;
        buildRows[count++] = rows == null ? place : rows[place];
      }
      if (stop < ends[row]) {
        firsts[row] = stop;
        break;
      } else if (pads && firsts[row] == stop) {
        origins[count] = row;
        buildRows[count++] = join.built.size;
      } else if (padsAfterwards && firsts[row] == stop) {
        room--;
      }
    }
    return count;
  }

  /**
   * Merges the rows that have ended without a match among the pairs, and returns the batch's size.
   * Each has the room of a pair that failed, or else the room that was left for it.
   */
  private int padUnmatched(int first, int pairs) {
    int total = pairs;
    for (int i = first; i < row; i++) {
      total += hasMatched[i] ? 0 : 1;
    }
    if (total == pairs) {
      return pairs;
    }
    int from = pairs;
    int to = total;
    for (int i = row - 1; to > from; i--) {
      for (; from > 0 && origins[from - 1] > i; from--) {
        origins[--to] = origins[from - 1];
        buildRows[to] = buildRows[from - 1];
      }
      if (!hasMatched[i]) {
        origins[--to] = i;
        buildRows[to] = join.built.size;
      }
    }
    copyProbeRows(total);
    return total;
  }

  private void copyProbeRows(int count) {
    for (int lane = 0; lane < inputLanes; lane++) {
      int[] from = input.batch.lane(lane);
      int[] to = batch.lane(lane);
      for (int i = 0; i < count; i++) {
        to[i] = from[origins[i]];
      }
    }
    batch.start(count);
  }

  private void noteMatches(int pairs) {
    join.noteMatches(buildRows, pairs);
    for (int i = 0; padsAfterwards && i < pairs; i++) {
      hasMatched[origins[i]] = true;
    }
  }
}

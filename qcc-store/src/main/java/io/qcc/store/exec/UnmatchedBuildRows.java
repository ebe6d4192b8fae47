package io.qcc.store.exec;

import io.qcc.store.kernel.Batch;
import io.qcc.store.value.Cells;
import java.util.ArrayList;
import java.util.List;

/**
 * Ends a right or a full join with the build rows that found no match. Those are further morsels,
 * behind a barrier, in which all columns of the probe side read as NULL.
 */
final class UnmatchedBuildRows extends Cursor {
  private final HashJoin join;
  private final Cursor pairs;
  private final int probeMorsels;
  private final int[] buildRows;
  private final ProbeSide probeSide;

  /** The first build row that is still to be looked at in the present morsel, or -1. */
  private int start = -1;

  /** Stands between the probe side and its readers. */
  private static final class ProbeSide extends Cursor {
    private final Cursor input;
    private final Absence absence;
    private final int lanes;

    private ProbeSide(Cursor input, Absence absence) {
      super(input.batch.withSameColumns(absence::around));
      this.input = input;
      this.absence = absence;
      this.lanes = batch.laneCount();
    }

    @Override
    void seek(int morsel) {
      input.seek(morsel);
    }

    @Override
    boolean next() {
      if (!input.next()) {
        return false;
      }
      for (int lane = 0; lane < lanes; lane++) {
        System.arraycopy(input.batch.lane(lane), 0, batch.lane(lane), 0, input.batch.size());
      }
      batch.start(input.batch.size());
      return true;
    }
  }

  private static final class Absence {
    boolean holds;

    Batch.Reader around(Batch.Reader reader) {
      return (rows, count, out) -> {
        if (holds) {
          out.fill(Cells.NULL, count);
        } else {
          reader.read(rows, count, out);
        }
      };
    }
  }

  private UnmatchedBuildRows(HashJoin join, ProbeSide probeSide, Cursor pairs, int probeMorsels) {
    super(pairs.batch);
    this.join = join;
    this.probeSide = probeSide;
    this.pairs = pairs;
    this.probeMorsels = probeMorsels;
    this.buildRows = batch.lane(probeSide.lanes);
  }

  static Pipeline after(Pipeline probe, HashJoin join) {
    int more = (join.built.size + Batch.CAPACITY - 1) / Batch.CAPACITY;
    List<Integer> barriers = new ArrayList<>(probe.barriers());
    barriers.add(probe.morsels());
    return new Pipeline(
        probe.morsels() + more,
        barriers,
        () -> {
          ProbeSide side = new ProbeSide(probe.cursors().get(), new Absence());
          return new UnmatchedBuildRows(join, side, join.probe(side), probe.morsels());
        });
  }

  @Override
  void seek(int morsel) {
    probeSide.absence.holds = morsel >= probeMorsels;
    if (probeSide.absence.holds) {
      start = (morsel - probeMorsels) * Batch.CAPACITY;
    } else {
      pairs.seek(morsel);
    }
  }

  @Override
  boolean next() {
    if (!probeSide.absence.holds) {
      return pairs.next();
    }
    int count = 0;
    int end = start < 0 ? start : Math.min(join.built.size, start + Batch.CAPACITY);
    for (int row = start; row < end; row++) {
      buildRows[count] = row;
      count += join.matched[row] ? 0 : 1;
    }
    start = -1;
    batch.start(count);
    return count > 0;
  }
}

package io.qcc.store.exec;

import io.qcc.store.kernel.Batch;
import io.qcc.store.kernel.Kernels;
import io.qcc.store.tree.JoinKind;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Vector;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Joins a batch in which no row gives more than one, by adding a lane to it. */
final class InPlaceProbe implements BooleanSupplier {
  private final HashJoin join;
  private final Batch batch;
  private final Kernels keys;
  private final JoinKeys.Finder finder;
  private final int[] indexes = new int[Batch.CAPACITY];

  /** For each row its key's number, which then gives way to its build row or its mark. */
  private final int[] found;

  private final int lanes;
  private final @Nullable UnknownMatches unknown;

  InPlaceProbe(HashJoin join, Batch batch) {
    this.join = join;
    this.finder = join.table.index.newFinder();
    this.batch = batch;
    this.keys = new Kernels(batch, join.probeKeys);
    this.found = join.addBuildLane(batch);
    this.lanes = batch.laneCount();
    this.unknown =
        join.kind == JoinKind.MARK
            ? new UnknownMatches(join.buildKeys, join.built.size, batch.budget)
            : null;
    if (unknown != null) {
      batch.bind(join.markColumn(), lanes - 1, InPlaceProbe::readMarks);
    }
  }

  /** Returns whether any row is left. */
  @Override
  public boolean getAsBoolean() {
    Vector[] values = keys.evaluate();
    finder.find(values, batch.size(), found);
    if (unknown != null) {
      for (int i = 0; i < batch.size(); i++) {
        found[i] = found[i] != JoinKeys.NONE ? 1 : unknown.existFor(values, i) ? -1 : 0;
      }
      return true;
    }
    if (join.kind == JoinKind.ANTI || !join.kind.keepsUnmatchedProbe()) {
      batch.keep(indexes, select(join.kind == JoinKind.ANTI ? 0 : 1, batch.size()), lanes);
    }
    if (join.kind.givesPairs()) {
      toBuildRows(batch.size());
    }
    return batch.size() > 0;
  }

  /** Lists the rows that have a match, for 1, or those that have none, for 0. */
  private int select(int wanted, int size) {
    int count = 0;
    for (int i = 0; i < size; i++) {
      indexes[count] = i;
      count += found[i] >>> 31 ^ wanted;
    }
    return count;
  }

  private void toBuildRows(int size) {
    int[] rows = join.table.rows;
    int rowOfNulls = join.built.size;
    for (int i = 0; i < size; i++) {
      found[i] = found[i] == JoinKeys.NONE ? rowOfNulls : rows == null ? found[i] : rows[found[i]];
    }
    join.noteMatches(found, size);
  }

  private static void readMarks(int[] marks, int count, Vector out) {
    long[] cells = out.room(count);
    for (int i = 0; i < count; i++) {
      cells[i] = marks[i] < 0 ? Cells.NULL : marks[i];
    }
  }
}

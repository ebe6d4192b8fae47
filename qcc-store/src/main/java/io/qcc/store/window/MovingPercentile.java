package io.qcc.store.window;

import io.qcc.store.aggregate.Measure;
import io.qcc.store.aggregate.Percentile;
import io.qcc.store.expr.Expr;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.RowSorter;
import io.qcc.store.vector.Vector;

/**
 * Percentiles. Each partition is sorted by its values once more, which gives each row a rank of its
 * own. A frame is then a set of ranks.
 */
final class MovingPercentile extends SlidingFrame {
  private final Ranked ranked;
  private final int firstRank;
  private final RankSet members;

  /** A partition's ranks are the same numbers as its places. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Ranked(Vector values, int[] rankByPlace, int[] placeByRank) {}

  private MovingPercentile(Ranked ranked, int firstRank, int endRank, Reservation memory) {
    super(memory.budget);
    this.ranked = ranked;
    this.firstRank = firstRank;
    this.members = new RankSet(endRank - firstRank, memory);
  }

  static Vector of(Partitions rows, Ranges frames, Expr.Aggregate aggregate, Reservation memory) {
    Vector values = rows.column(Measure.of(aggregate).inputs().get(0));
    Ranked ranked = rank(rows, values, memory);
    Percentile percentile = Percentile.of(aggregate.args());
    boolean interpolates = aggregate.function() == Expr.Aggregate.Function.PERCENTILE_CONT;
    int[] starts = rows.bound(Partitions.Bound.PARTITION_START);
    int[] ends = rows.bound(Partitions.Bound.PARTITION_END);
    Vector results = rows.newResults(aggregate.type());
    share(
        rows,
        frames,
        (from, to) -> {
          Reservation own = new Reservation(rows.budget);
          MovingPercentile frame = new MovingPercentile(ranked, starts[from], ends[to - 1], own);
          frame.slide(frames, from, to, results.cells, () -> frame.cell(percentile, interpolates));
          own.release();
        });
    if (!interpolates) {
      results.dictionary = values.dictionary;
      results.scale = values.scale;
    }
    return rows.normal(results, frames);
  }

  @Override
  void add(int place) {
    update(place, 1);
  }

  @Override
  void remove(int place) {
    update(place, -1);
  }

  private static Ranked rank(Partitions rows, Vector values, Reservation memory) {
    int[] starts = rows.bound(Partitions.Bound.PARTITION_START);
    Vector partitions = new Vector(Type.INTEGER);
    partitions.cells = memory.longs(rows.size);
    rows.workers.forBlocks(
        rows.size,
        (from, to) -> {
          for (int place = from; place < to; place++) {
            partitions.cells[place] = starts[place];
          }
        });
    int[] places =
        RowSorter.rising(new Vector[] {partitions, values}, rows.budget)
            .on(rows.workers)
            .sort(rows.size, memory);
    int[] ranks = memory.ints(rows.size);
    rows.workers.forBlocks(
        rows.size,
        (from, to) -> {
          for (int rank = from; rank < to; rank++) {
            ranks[places[rank]] = rank;
          }
        });
    return new Ranked(values, ranks, places);
  }

  private void update(int place, int sign) {
    if (ranked.values.cells[place] != Cells.NULL) {
      members.update(ranked.rankByPlace[place] - firstRank, sign);
    }
  }

  private long cell(Percentile percentile, boolean interpolates) {
    if (members.size() == 0) {
      return Cells.NULL;
    } else if (!interpolates) {
      return select(percentile.discreteIndex(members.size()));
    }
    double index = percentile.continuousIndex(members.size());
    int below = (int) index;
    long low = select(below);
    long high = index > below ? select(below + 1) : low;
    return Cells.ofDouble(Percentile.interpolate(ranked.values.type, low, high, index - below));
  }

  private long select(int index) {
    return ranked.values.cells[ranked.placeByRank[firstRank + members.select(index)]];
  }
}

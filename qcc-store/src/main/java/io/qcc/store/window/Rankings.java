package io.qcc.store.window;

import io.qcc.store.expr.Expr;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Vector;
import io.qcc.store.window.Partitions.Bound;
import java.util.function.IntToLongFunction;

/** The functions of a row's place among the rows of its partition. */
final class Rankings {
  private Rankings() {}

  static Vector rowNumber(Partitions rows) {
    int[] starts = rows.bound(Bound.PARTITION_START);
    return rows.compute(Type.INTEGER, place -> place - starts[place] + 1);
  }

  static Vector rank(Partitions rows) {
    int[] starts = rows.bound(Bound.PARTITION_START);
    int[] peers = rows.bound(Bound.PEERS_START);
    return rows.compute(Type.INTEGER, place -> peers[place] - starts[place] + 1);
  }

  static Vector denseRank(Partitions rows) {
    Vector results = rows.newResults(Type.INTEGER);
    long[] ranks = results.cells;
    rows.serial.forBlocks(
        rows.size,
        (from, to) -> {
          for (int place = from; place < to; place++) {
            long before = rows.sorted.startsGroup(place) ? 0 : ranks[place - 1];
            ranks[place] = before + (rows.sorted.startsPeers(place) ? 1 : 0);
          }
        });
    return results;
  }

  static Vector percentRank(Partitions rows) {
    int[] starts = rows.bound(Bound.PARTITION_START);
    int[] ends = rows.bound(Bound.PARTITION_END);
    int[] peers = rows.bound(Bound.PEERS_START);
    return rows.compute(
        Type.DOUBLE,
        place -> share(peers[place] - starts[place], Math.max(1, ends[place] - starts[place] - 1)));
  }

  static Vector cumulativeDistribution(Partitions rows) {
    int[] starts = rows.bound(Bound.PARTITION_START);
    int[] ends = rows.bound(Bound.PARTITION_END);
    int[] peers = rows.bound(Bound.PEERS_END);
    return rows.compute(
        Type.DOUBLE, place -> share(peers[place] - starts[place], ends[place] - starts[place]));
  }

  static Vector ntile(Partitions rows, Expr count) {
    IntToLongFunction tiles = rows.integers(count);
    int[] starts = rows.bound(Bound.PARTITION_START);
    int[] ends = rows.bound(Bound.PARTITION_END);
    return rows.compute(
        Type.INTEGER,
        place ->
            tileOf(place - starts[place], ends[place] - starts[place], tiles.applyAsLong(place)));
  }

  private static long share(int part, int whole) {
    return Cells.ofDouble((double) part / whole);
  }

  /** The rows that are left over make the first tiles longer by one. */
  private static long tileOf(int row, int rows, long tiles) {
    if (tiles == Cells.NULL) {
      return Cells.NULL;
    } else if (tiles <= 0) {
      throw Refusal.INVALID_ARGUMENT.of("ntile needs 1 or more tiles, not " + tiles);
    }
    int filled = (int) Math.min(tiles, rows);
    int length = rows / filled;
    int longer = rows - length * filled;
    return 1L + (row < longer * (length + 1) ? row / (length + 1) : (row - longer) / length);
  }
}

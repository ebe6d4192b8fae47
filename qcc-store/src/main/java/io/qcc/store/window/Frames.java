package io.qcc.store.window;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.WindowSpec;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;
import io.qcc.store.window.Partitions.Bound;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/**
 * Finds each row's frame. Its edges may move backwards: a month before noon on March 30 is later
 * than a month before the morning of March 31.
 */
final class Frames {
  private final Partitions rows;
  private final WindowSpec spec;
  private final Reservation memory;

  private Frames(Partitions rows, WindowSpec spec, Reservation memory) {
    this.rows = rows;
    this.spec = spec;
    this.memory = memory;
  }

  static Ranges of(Partitions rows, WindowSpec spec, Reservation memory) {
    Frames frames = new Frames(rows, spec, memory);
    return new Ranges(frames.edge(spec.start(), false), frames.edge(spec.end(), true));
  }

  /** Whether each row's frame is its whole partition. */
  static boolean areWhole(WindowSpec spec) {
    return Stream.of(spec.start(), spec.end())
        .allMatch(
            edge ->
                edge.kind() == WindowSpec.Edge.Kind.UNBOUNDED
                    || (spec.range() && spec.order().isEmpty()));
  }

  private int[] edge(WindowSpec.Edge edge, boolean isEnd) {
    Expr value = edge.value();
    if (edge.kind() == WindowSpec.Edge.Kind.UNBOUNDED) {
      return rows.bound(isEnd ? Bound.PARTITION_END : Bound.PARTITION_START);
    } else if (spec.range()) {
      return value == null
          ? rows.bound(isEnd ? Bound.PEERS_END : Bound.PEERS_START)
          : byValues(rows.column(value), isEnd);
    }
    long amount = value == null ? 0 : Math.min(rows.size, rows.integers(value).applyAsLong(0));
    return byRows(
        (edge.kind() == WindowSpec.Edge.Kind.PRECEDING ? -amount : amount) + (isEnd ? 1 : 0));
  }

  private int[] byRows(long distance) {
    int[] edges = memory.ints(rows.size);
    int[] limits = rows.bound(distance > 0 ? Bound.PARTITION_END : Bound.PARTITION_START);
    rows.workers.forBlocks(
        rows.size,
        (from, to) -> {
          for (int place = from; place < to; place++) {
            long edge = place + distance;
            edges[place] =
                (int)
                    (distance > 0 ? Math.min(edge, limits[place]) : Math.max(edge, limits[place]));
          }
        });
    return edges;
  }

  /** A NULL key has NULL at both edges, which sorts as the key does, so its frame is its peers. */
  private int[] byValues(Vector values, boolean isEnd) {
    Expr.SortKey order = spec.order().get(0);
    Vector keys = rows.column(order.expr());
    int[] starts = rows.bound(Bound.PARTITION_START);
    int[] ends = rows.bound(Bound.PARTITION_END);
    int[] edges = memory.ints(rows.size);
    int leastSign = isEnd ? 1 : 0;
    rows.workers.forBlocks(
        rows.size,
        (from, to) -> {
          int edge = from;
          for (int place = from; place < to; place++) {
            int current = place;
            edge =
                search(
                    starts[place],
                    ends[place],
                    Math.max(edge, starts[place]),
                    other -> keys.compare(other, values, current, order) >= leastSign);
            edges[place] = edge;
          }
        });
    return edges;
  }

  /**
   * Returns the first place in a range that is past an edge, or the range's end. Its steps double
   * from a guess, so the time grows only with the logarithm of how far that is out.
   */
  private static int search(int from, int to, int guess, IntPredicate isPast) {
    int low = guess;
    int high = guess;
    for (int step = 1; high < to && !isPast.test(high); step *= 2) {
      low = high + 1;
      high = Math.min(to, high + step);
    }
    for (int step = 1; low <= guess && low > from && isPast.test(low - 1); step *= 2) {
      high = low - 1;
      low = Math.max(from, low - step);
    }
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (isPast.test(middle)) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }
}

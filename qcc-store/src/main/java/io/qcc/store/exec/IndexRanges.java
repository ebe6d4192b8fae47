package io.qcc.store.exec;

import io.qcc.store.expr.Expr;
import io.qcc.store.table.KeyRange;
import io.qcc.store.value.Cells;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Turns the filters on a table into ranges of an order that hold all their rows. */
final class IndexRanges {
  /** A further column is used only while the combinations of values stay as few as this. */
  private static final int MAX_COMBINATIONS = 1024;

  /** By column, some alternatives of which one must hold. */
  private final Map<Integer, List<Bounds>> wanted = new HashMap<>();

  IndexRanges(List<Expr> filters) {
    for (Expr filter : filters) {
      List<Bounds> bounds = Bounds.of(filter);
      if (!bounds.isEmpty()) {
        wanted.merge(bounds.get(0).column().column(), bounds, IndexRanges::narrower);
      }
    }
  }

  boolean narrows(int[] order) {
    return wanted.containsKey(order[0]);
  }

  /** Returns the one value that each of some columns must have, or null if there is none such. */
  @Nullable List<Object> pointOn(int[] columns) {
    List<Object> values = new ArrayList<>();
    for (int column : columns) {
      List<Bounds> bounds = wanted.getOrDefault(column, List.of());
      if (bounds.size() != 1 || !bounds.get(0).isPoint()) {
        return null;
      }
      values.add(Objects.requireNonNull(bounds.get(0).low()));
    }
    return values;
  }

  /** Uses the order's leading columns: those with points, and then at most one with ranges. */
  List<KeyRange> in(int[] order) {
    List<KeyRange> ranges = List.of(KeyRange.prefix());
    for (int column : order) {
      List<Bounds> alternatives = wanted.get(column);
      if (alternatives == null || tooMany(ranges.size(), alternatives.size())) {
        break;
      }
      List<KeyRange> narrowed = new ArrayList<>();
      for (KeyRange range : ranges) {
        alternatives.forEach(bounds -> narrow(range.equal(), bounds, narrowed));
      }
      ranges = narrowed;
      if (!arePoints(alternatives)) {
        break;
      }
    }
    return ranges;
  }

  private static boolean tooMany(int ranges, int alternatives) {
    return ranges > 1 && alternatives > 1 && (long) ranges * alternatives > MAX_COMBINATIONS;
  }

  /**
   * Adds the range of some leading values and bounds on the next, unless no cell is within those.
   */
  private static void narrow(@Nullable Object[] equal, Bounds bounds, List<KeyRange> ranges) {
    KeyRange range;
    if (Cells.isObject(bounds.column().type())) {
      range =
          new KeyRange(
              equal,
              stored(bounds.low()),
              !bounds.lowOpen(),
              stored(bounds.high()),
              !bounds.highOpen());
    } else {
      long[] cells = bounds.cells();
      if (cells[0] > cells[1]) {
        return;
      }
      range = new KeyRange(equal, cells[0], true, cells[1], true);
    }
    if (bounds.isPoint()) {
      @Nullable Object[] longer = Arrays.copyOf(equal, equal.length + 1);
      longer[equal.length] = range.low();
      range = KeyRange.prefix(longer);
    }
    ranges.add(range);
  }

  /** A NUMERIC may be compared with an integer, which a range would take for a cell. */
  private static @Nullable Object stored(@Nullable Object value) {
    return value instanceof Number number ? Cells.exact(number) : value;
  }

  private static boolean arePoints(List<Bounds> bounds) {
    return bounds.stream().allMatch(Bounds::isPoint);
  }

  /** Either alone would be correct. Two open ranges make one, as in BETWEEN. */
  private static List<Bounds> narrower(List<Bounds> one, List<Bounds> other) {
    if (arePoints(one) || arePoints(other) || one.size() + other.size() > 2) {
      return arePoints(other) ? other : one;
    }
    Bounds low = one.get(0).low() != null ? one.get(0) : other.get(0);
    Bounds high = one.get(0).high() != null ? one.get(0) : other.get(0);
    return List.of(
        new Bounds(low.column(), low.low(), low.lowOpen(), high.high(), high.highOpen(), false));
  }
}

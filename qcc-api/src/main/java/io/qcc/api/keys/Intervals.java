package io.qcc.api.keys;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Sets of keys, as arrays of ranges that are sorted and do not overlap. No array is changed once it
 * is returned, and the modes of the ranges mean nothing here.
 */
final class Intervals {
  static final Range[] NONE = {};

  private Intervals() {}

  /** Makes a set of the first {@code count} ranges, and reorders the array in doing so. */
  static Range[] of(Range[] ranges, int count) {
    // The sort finds runs that are in order already, so a union of two sets takes linear time.
    Arrays.sort(ranges, 0, count, Range.BY_START);
    int kept = 0;
    for (int i = 0; i < count; i++) {
      Range next = ranges[i];
      if (kept == 0 || ranges[kept - 1].endsBefore(next)) {
        ranges[kept++] = next;
      } else if (ranges[kept - 1].last() < next.last()) {
        ranges[kept - 1] =
            new Range(next.space(), ranges[kept - 1].first(), next.last(), next.mode());
      }
    }
    return kept == 0 ? NONE : kept == ranges.length ? ranges : Arrays.copyOf(ranges, kept);
  }

  static Range[] union(Range[] left, Range[] right) {
    if (left.length == 0 || right.length == 0) {
      return left.length == 0 ? right : left;
    }
    Range[] both = Arrays.copyOf(left, left.length + right.length);
    System.arraycopy(right, 0, both, left.length, right.length);
    return of(both, both.length);
  }

  /**
   * Returns a range whose first key is in both sets, or null if they are disjoint. It searches the
   * larger set for each range of the smaller.
   */
  static @Nullable Range overlap(Range[] left, Range[] right) {
    Range[] few = left.length <= right.length ? left : right;
    Range[] many = left.length <= right.length ? right : left;
    int index = 0;
    for (Range range : few) {
      index = firstNotBefore(many, index, range);
      if (index < many.length && !range.endsBefore(many[index])) {
        return range.first() >= many[index].first() ? range : many[index];
      }
    }
    return null;
  }

  /** Returns the part of a set that lies in the spaces of one stripe. */
  static Range[] inStripe(Range[] set, int stripe) {
    return Arrays.copyOfRange(set, startOfStripe(set, stripe), startOfStripe(set, stripe + 1));
  }

  private static int startOfStripe(Range[] set, int stripe) {
    int low = 0;
    int high = set.length;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (set[middle].space().stripe() < stripe) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private static int firstNotBefore(Range[] set, int from, Range range) {
    int low = from;
    int high = set.length;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (set[middle].endsBefore(range)) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}

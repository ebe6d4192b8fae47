package io.qcc.store.disk;

import java.util.Collection;
import java.util.Comparator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * The gaps in the page file. Allocation takes the smallest that fits, and first tries those below a
 * boundary, since the file is to shrink to that. Not thread-safe.
 */
final class FreeSpace {
  private static final Comparator<Gap> BY_SIZE =
      Comparator.comparingLong(Gap::size).thenComparingLong(Gap::start);

  private final NavigableMap<Long, Gap> byStart = new TreeMap<>();
  private final NavigableSet<Gap> low = new TreeSet<>(BY_SIZE);
  private final NavigableSet<Gap> high = new TreeSet<>(BY_SIZE);
  private long boundary = Long.MAX_VALUE;
  private long gapBytes;
  private long end = Extent.roundedUp(Header.BYTES);

  /** Starts with the gaps between the extents that are in use. */
  FreeSpace(Collection<Extent> used) {
    for (Extent extent : used.stream().sorted(Comparator.comparingLong(Extent::offset)).toList()) {
      add(new Gap(end, extent.offset() - end));
      end = Math.max(end, extent.end());
    }
  }

  long end() {
    return end;
  }

  long gapBytes() {
    return gapBytes;
  }

  void preferBelow(long offset) {
    boundary = offset;
    low.clear();
    high.clear();
    byStart.values().forEach(gap -> sideOf(gap).add(gap));
  }

  long allocate(int length) {
    long offset = allocateBelow(length, end);
    if (offset < 0) {
      offset = end;
      end += Extent.roundedUp(length);
    }
    return offset;
  }

  /** Allocates in the best gap if that starts below a limit, and else returns -1. */
  long allocateBelow(int length, long limit) {
    long size = Extent.roundedUp(length);
    Gap least = new Gap(0, size);
    Gap gap = low.ceiling(least);
    gap = gap != null ? gap : high.ceiling(least);
    if (gap == null || gap.start >= limit) {
      return -1;
    }
    remove(gap);
    add(new Gap(gap.start + size, gap.size - size));
    return gap.start;
  }

  void free(Extent extent) {
    long start = extent.offset();
    long stop = extent.end();
    Map.Entry<Long, Gap> before = byStart.lowerEntry(start);
    if (before != null && before.getKey() + before.getValue().size == start) {
      start = remove(before.getValue()).start;
    }
    Gap after = byStart.get(stop);
    if (after != null) {
      stop += remove(after).size;
    }
    if (stop == end) {
      end = start;
    } else {
      add(new Gap(start, stop - start));
    }
  }

  private void add(Gap gap) {
    if (gap.size > 0) {
      byStart.put(gap.start, gap);
      sideOf(gap).add(gap);
      gapBytes += gap.size;
    }
  }

  private Gap remove(Gap gap) {
    byStart.remove(gap.start);
    sideOf(gap).remove(gap);
    gapBytes -= gap.size;
    return gap;
  }

  private NavigableSet<Gap> sideOf(Gap gap) {
    return gap.start < boundary ? low : high;
  }

  private record Gap(long start, long size) {}
}

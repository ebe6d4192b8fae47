package io.qcc.store.disk;

import java.util.Collection;
import java.util.Comparator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;

/** The gaps in the page file. Allocation takes the smallest that fits. Not thread-safe. */
final class FreeSpace {
  private final NavigableMap<Long, Gap> byStart = new TreeMap<>();
  private final NavigableSet<Gap> bySize =
      new TreeSet<>(Comparator.comparingLong(Gap::size).thenComparingLong(Gap::start));
  private long end = Extent.SECTOR;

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

  long allocate(int length) {
    long size = Extent.roundedUp(length);
    Gap gap = bySize.ceiling(new Gap(0, size));
    if (gap == null) {
      end += size;
      return end - size;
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
      bySize.add(gap);
    }
  }

  private Gap remove(Gap gap) {
    byStart.remove(gap.start);
    bySize.remove(gap);
    return gap;
  }

  private record Gap(long start, long size) {}
}

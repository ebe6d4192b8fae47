package io.qcc.sim.history;

import java.util.Arrays;
import java.util.List;
import org.agrona.collections.Long2LongHashMap;
import org.agrona.collections.LongArrayList;
import org.agrona.collections.LongHashSet;

/**
 * Sorts the versions that accumulators made into groups, which are numbered from 0. A group is a
 * run of versions of one row in which nobody observed any but the last. Its makers may therefore
 * have run in any order.
 */
final class AccumulatorGroups {
  static final int NONE = -1;

  private final Long2LongHashMap groupByVersion = new Long2LongHashMap(NONE);
  private int count;

  AccumulatorGroups(List<Trace> traces) {
    long[] made = madeByAccumulators(traces);
    LongHashSet observed = observedBefore(made, traces);
    for (int i = 0; i < made.length; i++) {
      if (i == 0 || made[i] > made[i - 1] + 1 || observed.contains(made[i] - 1)) {
        count++;
      }
      groupByVersion.put(made[i], count - 1);
    }
  }

  int count() {
    return count;
  }

  /** Returns the group of a version, or {@link #NONE} if no accumulator made it. */
  int groupOf(long version) {
    return (int) groupByVersion.get(version);
  }

  private static long[] madeByAccumulators(List<Trace> traces) {
    LongArrayList made = new LongArrayList();
    for (Trace trace : traces) {
      for (int i = 0; i < trace.size(); i++) {
        if (!trace.observes(i)) {
          made.addLong(trace.version(i) + 1);
        }
      }
    }
    long[] sorted = made.toLongArray();
    Arrays.sort(sorted);
    return sorted;
  }

  /** Keeps only the versions that an accumulator replaced, so that the others cost no memory. */
  private static LongHashSet observedBefore(long[] made, List<Trace> traces) {
    LongHashSet observed = new LongHashSet();
    for (Trace trace : traces) {
      for (int i = 0; i < trace.size(); i++) {
        if (trace.observes(i) && Arrays.binarySearch(made, trace.version(i) + 1) >= 0) {
          observed.add(trace.version(i));
        }
      }
    }
    return observed;
  }
}

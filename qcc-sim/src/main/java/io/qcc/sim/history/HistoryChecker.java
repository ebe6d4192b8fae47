package io.qcc.sim.history;

import io.qcc.sim.workload.Faults;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import org.agrona.collections.Long2LongHashMap;

/**
 * Checks a history of counters for strict serializability.
 *
 * <p>A counter's value names its version: whoever read n and wrote made version n + 1. Two who made
 * one version, or a version that nobody made, are faults. Otherwise each transaction must follow
 * the maker of each version that it read, precede the maker of the next, and follow all that ended
 * before it started. A serial order exists exactly if those edges form no cycle.
 *
 * <p>An accumulator makes a version too, but does not depend on the one that it replaced. So the
 * members of one of the {@link AccumulatorGroups} have no order among themselves, and stand
 * together where a single maker would. Their edges go through the group's start and end, so that a
 * crowd of readers beside a crowd of accumulators needs a linear number of them.
 */
final class HistoryChecker {
  private static final int NOBODY = -1;

  /**
   * The transactions, sorted by the time of their end. In the graph, node t is transaction t, and
   * node size + t is the moment when it ended. The start and the end of each group follow.
   */
  private final List<Trace> traces;

  private final Faults faults;
  private final Long2LongHashMap makers = new Long2LongHashMap(NOBODY);
  private final AccumulatorGroups groups;
  private final Graph graph;

  HistoryChecker(List<Trace> history, Faults faults) {
    this.traces = history.stream().sorted(Comparator.comparingLong(Trace::endNanos)).toList();
    this.faults = faults;
    this.groups = new AccumulatorGroups(traces);
    this.graph = new Graph(2 * (traces.size() + groups.count()));
  }

  void check() {
    for (int t = 0; t < traces.size(); t++) {
      noteVersions(t);
    }
    for (int t = 0; t < traces.size(); t++) {
      addDataEdges(t);
    }
    addRealTimeEdges();
    String cycle =
        Arrays.stream(graph.findCycle())
            .filter(node -> node < traces.size())
            .mapToObj(node -> traces.get(node).toString())
            .limit(20)
            .collect(Collectors.joining(", "));
    if (!cycle.isEmpty()) {
      faults.add("no serial order exists, since a cycle runs through " + cycle);
    }
  }

  private void noteVersions(int t) {
    Trace trace = traces.get(t);
    for (int i = 0; i < trace.size(); i++) {
      long rival = trace.changes(i) ? makers.put(trace.version(i) + 1, t) : NOBODY;
      if (rival != NOBODY) {
        faults.add(
            traces.get((int) rival) + " and " + trace + " both replaced " + trace.describe(i));
      }
    }
  }

  private void addDataEdges(int t) {
    Trace trace = traces.get(t);
    for (int i = 0; i < trace.size(); i++) {
      if (trace.seen()[i] != 0 && !makers.containsKey(trace.version(i))) {
        String verb = trace.observes(i) ? " read " : " added to ";
        faults.add(trace + verb + trace.describe(i) + ", which nobody committed");
      }
      if (trace.observes(i)) {
        addObserverEdges(t, trace.version(i));
      } else {
        addAccumulatorEdges(t, trace.version(i));
      }
    }
  }

  private void addObserverEdges(int t, long version) {
    int before = groups.groupOf(version);
    int maker = before == AccumulatorGroups.NONE ? (int) makers.get(version) : endOf(before);
    if (maker != NOBODY) {
      graph.addEdge(maker, t);
    }
    int after = groups.groupOf(version + 1);
    int next = after == AccumulatorGroups.NONE ? (int) makers.get(version + 1) : startOf(after);
    if (next != NOBODY && next != t) {
      graph.addEdge(t, next);
    }
  }

  /** Two adjacent groups need no edge, since the observer that parts them has one to each. */
  private void addAccumulatorEdges(int t, long replaced) {
    int group = groups.groupOf(replaced + 1);
    graph.addEdge(startOf(group), t);
    graph.addEdge(t, endOf(group));
    int maker = (int) makers.get(replaced);
    if (maker != NOBODY && groups.groupOf(replaced) == AccumulatorGroups.NONE) {
      graph.addEdge(maker, startOf(group));
    }
  }

  private int startOf(int group) {
    return 2 * (traces.size() + group);
  }

  private int endOf(int group) {
    return startOf(group) + 1;
  }

  /**
   * Orders each transaction after all that ended before it started. The edges go through a chain of
   * the moments of ending, so their number is linear and not quadratic.
   */
  private void addRealTimeEdges() {
    int size = traces.size();
    for (int t = 0; t < size; t++) {
      graph.addEdge(t, size + t);
      if (t > 0) {
        graph.addEdge(size + t - 1, size + t);
      }
      int ended = countEndedBefore(traces.get(t).startNanos());
      if (ended > 0) {
        graph.addEdge(size + ended - 1, t);
      }
    }
  }

  private int countEndedBefore(long nanos) {
    int low = 0;
    int high = traces.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (traces.get(middle).endNanos() < nanos) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}

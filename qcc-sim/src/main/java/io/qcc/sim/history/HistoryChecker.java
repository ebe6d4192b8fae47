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
 */
final class HistoryChecker {
  private static final int NOBODY = -1;

  /**
   * The transactions, sorted by the time of their end. In the graph, node t is transaction t, and
   * node size + t is the moment when it ended.
   */
  private final List<Trace> traces;

  private final Faults faults;
  private final Long2LongHashMap makers = new Long2LongHashMap(NOBODY);
  private final Graph graph;

  HistoryChecker(List<Trace> history, Faults faults) {
    this.traces = history.stream().sorted(Comparator.comparingLong(Trace::endNanos)).toList();
    this.faults = faults;
    this.graph = new Graph(2 * traces.size());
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
    for (int i = 0; i < trace.seen().length; i++) {
      long rival = trace.isWrite(i) ? makers.put(version(trace, i) + 1, t) : NOBODY;
      if (rival != NOBODY) {
        faults.add(
            traces.get((int) rival) + " and " + trace + " both replaced " + describe(trace, i));
      }
    }
  }

  private void addDataEdges(int t) {
    Trace trace = traces.get(t);
    for (int i = 0; i < trace.seen().length; i++) {
      int maker = (int) makers.get(version(trace, i));
      if (maker != NOBODY) {
        graph.addEdge(maker, t);
      } else if (trace.seen()[i] != 0) {
        faults.add(trace + " read " + describe(trace, i) + ", which nobody committed");
      }
      int next = (int) makers.get(version(trace, i) + 1);
      if (next != NOBODY && next != t) {
        graph.addEdge(t, next);
      }
    }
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

  private static long version(Trace trace, int index) {
    return ((long) trace.row(index) << Integer.SIZE) + trace.seen()[index];
  }

  private static String describe(Trace trace, int index) {
    return "value " + trace.seen()[index] + " of row " + trace.row(index);
  }
}

package io.qcc.cluster.faults;

import io.qcc.cluster.faults.Anomaly.Kind;
import io.qcc.cluster.faults.Attempt.Status;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Checks that each call took effect at most once, and that a history is strictly serializable.
 *
 * <p>The journal settles which calls were committed, and so what became of the unknown ones. It
 * must agree with all that clients were told. A transaction took effect after the start of its
 * first attempt that did not fail, and before its first acknowledgement, if it had one.
 *
 * <p>Whoever read version n of a register and wrote it made version n + 1. A transaction follows
 * the maker of each version that it read, precedes the maker of the next, and follows all that
 * ended before it started. A serial order exists exactly if those edges form no cycle.
 */
final class HistoryChecker {
  private static final long NEVER = Long.MAX_VALUE;

  private record Committed(Transaction transaction, long start, long end, List<Long> seen) {
    Version version(int index, int later) {
      return new Version(transaction.keys().get(index), seen.get(index) + later);
    }

    @Override
    public String toString() {
      return String.format(
          "%s saw %s between %d and %d ms", transaction, seen, start / 1_000_000, end / 1_000_000);
    }
  }

  private record Version(long key, long number) {}

  private final List<Anomaly> anomalies = new ArrayList<>();

  /** Sorted by end. In the graph, node t is one of these, and node size + t the moment it ended. */
  private final List<Committed> committed = new ArrayList<>();

  private HistoryChecker() {}

  static List<Anomaly> check(List<Attempt> history, Map<Long, JournalEntry> journal) {
    HistoryChecker checker = new HistoryChecker();
    Map<Long, List<Attempt>> byId =
        history.stream().collect(Collectors.groupingBy(attempt -> attempt.transaction().id()));
    byId.forEach((id, attempts) -> checker.settle(attempts, journal.get(id)));
    journal.keySet().stream()
        .filter(id -> !byId.containsKey(id))
        .forEach(id -> checker.report(Kind.UNEXPECTED, "nobody sent call #" + id));
    checker.checkOrder();
    return checker.anomalies;
  }

  private void settle(List<Attempt> attempts, JournalEntry entry) {
    Transaction transaction = attempts.get(0).transaction();
    List<Attempt> acknowledged = attempts.stream().filter(a -> a.status() == Status.OK).toList();
    if (transaction.isQuery()) {
      acknowledged.forEach(
          a -> committed.add(new Committed(transaction, a.invokeNanos(), a.endNanos(), a.seen())));
      return;
    } else if (entry == null) {
      if (!acknowledged.isEmpty()) {
        report(Kind.LOST, transaction + " was acknowledged");
      }
      return;
    }
    long start =
        attempts.stream()
            .filter(attempt -> attempt.status() != Status.FAIL)
            .mapToLong(Attempt::invokeNanos)
            .min()
            .orElse(NEVER);
    if (start == NEVER) {
      report(Kind.UNEXPECTED, transaction + " was said to have failed");
      return;
    }
    if (entry.runs() > 1) {
      report(Kind.DUPLICATE, transaction + " ran " + entry.runs() + " times");
    }
    for (Attempt attempt : acknowledged) {
      if (!attempt.seen().equals(entry.seen())) {
        report(Kind.WRONG_ANSWER, transaction + " saw " + entry.seen() + ", not " + attempt.seen());
      }
    }
    long end = acknowledged.stream().mapToLong(Attempt::endNanos).min().orElse(NEVER);
    committed.add(new Committed(transaction, start, end, entry.seen()));
  }

  private void checkOrder() {
    committed.sort(Comparator.comparingLong(Committed::end));
    Graph graph = new Graph(2 * committed.size());
    addDataEdges(graph, makers());
    addRealTimeEdges(graph);
    List<Committed> cycle =
        graph.findCycle().stream().filter(t -> t < committed.size()).map(committed::get).toList();
    if (!cycle.isEmpty()) {
      report(Kind.CYCLE, cycle.toString());
    }
  }

  private Map<Version, Integer> makers() {
    Map<Version, Integer> makers = new HashMap<>();
    for (int t = 0; t < committed.size(); t++) {
      Committed maker = committed.get(t);
      for (int i = 0; i < maker.transaction.writes(); i++) {
        Integer rival = makers.put(maker.version(i, 1), t);
        if (rival != null) {
          report(Kind.FORK, committed.get(rival) + ", and " + maker);
        }
      }
    }
    return makers;
  }

  private void addDataEdges(Graph graph, Map<Version, Integer> makers) {
    for (int t = 0; t < committed.size(); t++) {
      Committed reader = committed.get(t);
      for (int i = 0; i < reader.seen.size(); i++) {
        Integer maker = makers.get(reader.version(i, 0));
        if (maker != null) {
          graph.addEdge(maker, t);
        } else if (reader.seen.get(i) != 0) {
          report(Kind.DIRTY_READ, reader + ", and nobody made " + reader.version(i, 0));
        }
        Integer next = makers.get(reader.version(i, 1));
        if (next != null && next != t) {
          graph.addEdge(t, next);
        }
      }
    }
  }

  /** The edges go through a chain of the moments of ending, so that their number is linear. */
  private void addRealTimeEdges(Graph graph) {
    int size = committed.size();
    TreeMap<Long, Integer> moments = new TreeMap<>();
    for (int t = 0; t < size; t++) {
      moments.put(committed.get(t).end, size + t);
      graph.addEdge(t, size + t);
      if (t > 0) {
        graph.addEdge(size + t - 1, size + t);
      }
    }
    for (int t = 0; t < size; t++) {
      Map.Entry<Long, Integer> before = moments.lowerEntry(committed.get(t).start);
      if (before != null) {
        graph.addEdge(before.getValue(), t);
      }
    }
  }

  private void report(Kind kind, String detail) {
    anomalies.add(new Anomaly(kind, detail));
  }
}

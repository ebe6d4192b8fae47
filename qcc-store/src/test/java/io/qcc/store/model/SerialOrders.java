package io.qcc.store.model;

import io.qcc.store.model.Transaction.Expectation;
import io.qcc.store.model.Transaction.Outcome;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Checks a history for strict serializability, by running every order that real time allows on the
 * {@link Model}. That needs no versions in the data, so it also judges predicates and refusals.
 * Orders that lead to the same state are followed once, which keeps the search small.
 */
final class SerialOrders {
  /** A transaction, with the ticks of one clock from before its start and from after its end. */
  record Call(Transaction transaction, long start, long end, Outcome outcome) {}

  /** A state, and how many calls of each thread have led to it. */
  private record Point(List<Integer> done, Model model) {}

  /** It has each thread's calls, in their order. */
  private final List<List<Call>> threads;

  SerialOrders(List<List<Call>> threads) {
    this.threads = threads;
  }

  /** Returns the states in which the history can end, and fails if there is none. */
  Set<Model> endsFrom(Set<Model> starts) {
    Set<Point> points = new HashSet<>();
    starts.forEach(model -> points.add(new Point(Collections.nCopies(threads.size(), 0), model)));
    for (int left = threads.stream().mapToInt(List::size).sum(); left > 0; left--) {
      Set<Point> next = new HashSet<>();
      points.forEach(point -> extend(point, next));
      if (next.isEmpty()) {
        throw new AssertionError(describe(points.iterator().next()));
      }
      points.clear();
      points.addAll(next);
    }
    return points.stream().map(Point::model).collect(Collectors.toSet());
  }

  private void extend(Point point, Set<Point> next) {
    for (int thread : candidates(point)) {
      Call call = nextOf(thread, point);
      Expectation expected = call.transaction.expectIn(point.model, call.outcome.seen());
      if (expected.allows(call.outcome)) {
        List<Integer> done = new ArrayList<>(point.done);
        done.set(thread, done.get(thread) + 1);
        next.add(new Point(done, expected.after()));
      }
    }
  }

  /** Returns the threads whose next call had started before any other that is left had ended. */
  private List<Integer> candidates(Point point) {
    List<Integer> busy = new ArrayList<>();
    for (int thread = 0; thread < threads.size(); thread++) {
      if (point.done.get(thread) < threads.get(thread).size()) {
        busy.add(thread);
      }
    }
    long firstEnd = busy.stream().mapToLong(each -> nextOf(each, point).end).min().orElseThrow();
    return busy.stream().filter(each -> nextOf(each, point).start < firstEnd).toList();
  }

  private Call nextOf(int thread, Point point) {
    return threads.get(thread).get(point.done.get(thread));
  }

  private String describe(Point stuck) {
    StringBuilder text =
        new StringBuilder("No serial order exists. A longest one ends in " + stuck);
    for (int thread : candidates(stuck)) {
      Call call = nextOf(thread, stuck);
      Expectation expected = call.transaction.expectIn(stuck.model, call.outcome.seen());
      text.append("%n%s%n  would give %s, %s".formatted(call, expected.seen(), expected.ends()));
    }
    return text.toString();
  }
}

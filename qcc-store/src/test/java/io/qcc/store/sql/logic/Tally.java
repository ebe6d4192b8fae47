package io.qcc.store.sql.logic;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The outcomes of a run, by their kinds. A stated {@link Difference} counts under its name. */
final class Tally {
  static final String SAME = "same";
  static final String WRONG = "wrong";
  static final String REFUSED = "refused";
  static final String REFUSED_STATEMENT = "refused statement";
  static final String NOT_JUDGED = "refused by DuckDB";

  private final Map<String, Integer> counts = new TreeMap<>();
  private final Map<String, List<String>> details = new TreeMap<>();

  void add(String outcome, String detail) {
    counts.merge(outcome, 1, Integer::sum);
    if (!detail.isEmpty()) {
      details.computeIfAbsent(outcome, absent -> new ArrayList<>()).add(detail);
    }
  }

  int count(String outcome) {
    return counts.getOrDefault(outcome, 0);
  }

  List<String> details(String outcome) {
    return details.getOrDefault(outcome, List.of());
  }

  /** Returns the number of queries that DuckDB has answered. */
  int judged() {
    int all = counts.values().stream().mapToInt(Integer::intValue).sum();
    return all - count(NOT_JUDGED) - count(REFUSED_STATEMENT);
  }

  @Override
  public String toString() {
    return counts.toString();
  }
}

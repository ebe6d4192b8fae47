package io.qcc.store.model;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Some steps, and the way to run them. A body goes on after a step that is refused.
 *
 * @param rollsBack whether the body throws at its end
 */
record Transaction(Way way, List<Step> steps, boolean rollsBack) {
  static final String ROLLED_BACK = "rolled back";
  static final String COMMITTED = "committed";

  enum Way {
    BLOCKING,
    TIMED,
    OPPORTUNISTIC,
    ASYNCHRONOUS,
    ORDERED,
    /** Its one step is given to {@code Store.execute}. */
    STATEMENT
  }

  /**
   * What a transaction's caller has learnt.
   *
   * @param seen for each step what it gave, or the SQLSTATE of its refusal
   * @param end one of the constants, or the SQLSTATE with which the commit was refused
   */
  record Outcome(List<Object> seen, String end) {}

  /** What the model allows. A commit that breaks several rules may be refused for any of them. */
  record Expectation(List<Object> seen, Set<String> ends, Model after) {
    boolean allows(Outcome outcome) {
      return seen.equals(outcome.seen) && ends.contains(outcome.end);
    }
  }

  static Transaction statement(Step step) {
    return new Transaction(Way.STATEMENT, List.of(step), false);
  }

  static Transaction readingAll() {
    List<Step> steps =
        Stream.of(Relation.values())
            .map(table -> SqlSteps.select(Key.of(table), false, Integer.MAX_VALUE))
            .toList();
    return new Transaction(Way.BLOCKING, steps, false);
  }

  /**
   * Runs it on the model.
   *
   * @param choices what the store's steps gave, or nothing if the store had no choice
   */
  Expectation expectIn(Model before, List<Object> choices) {
    Model after = before.copy();
    List<Object> seen = new ArrayList<>();
    for (Step step : steps) {
      try {
        seen.add(step.onModel().apply(after, choices.isEmpty() ? null : choices.get(seen.size())));
      } catch (Model.Refused refused) {
        if (way == Way.STATEMENT) {
          return new Expectation(List.of(), Set.of(refused.getMessage()), before);
        }
        seen.add(refused.getMessage());
      }
    }
    Set<String> ends = rollsBack ? Set.of(ROLLED_BACK) : after.breaches();
    return ends.isEmpty()
        ? new Expectation(seen, Set.of(COMMITTED), after.committed())
        : new Expectation(way == Way.STATEMENT ? List.of() : seen, ends, before);
  }
}

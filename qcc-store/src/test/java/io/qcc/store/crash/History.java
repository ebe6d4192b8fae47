package io.qcc.store.crash;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * What happened between a store's opening and its crash, and which transactions may survive that.
 *
 * <p>A beginning is noted early and an acknowledgement late. So if one transaction's
 * acknowledgement comes before another's beginning here, it committed first.
 *
 * @param inherited the transactions that the store held when it was opened
 */
record History(Set<Operation> inherited, List<Event> events) {
  /** Requires every acknowledged transaction. */
  void verifyDurable(Set<Operation> survivors) {
    verify(survivors, events.size());
  }

  /** Requires those that were acknowledged before a checkpoint that ended. */
  void verifyRelaxed(Set<Operation> survivors) {
    verify(
        survivors,
        lastBeginning(each -> each.worker() == Worker.CHECKPOINTER && isAcknowledged(each)));
  }

  /** Requires those that were acknowledged before the backup began. */
  void verifyBackup(Operation backup, Set<Operation> survivors) {
    verify(survivors, lastBeginning(backup::equals));
  }

  boolean isAcknowledged(Operation operation) {
    return events.contains(Event.acknowledged(operation));
  }

  List<Operation> begunBy(Worker worker) {
    return events.stream()
        .filter(event -> event.kind() == Event.Kind.BEGUN)
        .map(Event::operation)
        .filter(operation -> operation.worker() == worker)
        .toList();
  }

  private void verify(Set<Operation> survivors, int promised) {
    assertThat(minus(survivors, transactions(Event.Kind.BEGUN, events.size())))
        .as("never submitted")
        .isEmpty();
    assertThat(minus(transactions(Event.Kind.ACKNOWLEDGED, promised), survivors))
        .as("acknowledged, and lost")
        .isEmpty();
    int lastSurvivor = lastBeginning(minus(survivors, inherited)::contains);
    assertThat(minus(transactions(Event.Kind.ACKNOWLEDGED, lastSurvivor), survivors))
        .as("lost, though a later one survived")
        .isEmpty();
  }

  /** Returns the inherited ones, and those with such an event before an index. */
  private Set<Operation> transactions(Event.Kind kind, int end) {
    Set<Operation> found = new HashSet<>(inherited);
    events.subList(0, end).stream()
        .filter(event -> event.kind() == kind && event.operation().worker().writes())
        .forEach(event -> found.add(event.operation()));
    return found;
  }

  private int lastBeginning(Predicate<Operation> among) {
    return IntStream.range(0, events.size())
        .filter(i -> events.get(i).kind() == Event.Kind.BEGUN)
        .filter(i -> among.test(events.get(i).operation()))
        .max()
        .orElse(0);
  }

  private static Set<Operation> minus(Set<Operation> all, Set<Operation> some) {
    return all.stream().filter(each -> !some.contains(each)).collect(Collectors.toSet());
  }
}

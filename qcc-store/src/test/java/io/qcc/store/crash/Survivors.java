package io.qcc.store.crash;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The transactions of the {@link Workload} that a store shows. */
record Survivors(Set<Operation> operations) {
  static final Survivors NONE = new Survivors(Set.of());

  /** Fails unless the store holds exactly what some whole transactions make. */
  static Survivors in(Store store) {
    Set<Operation> found = new Ledger(store).audit();
    Club club = new Club(store);
    ClubAudit audit = club.audit();
    found.addAll(audit.committed());
    assertThat(club.nextKey()).as("the next generated key").isGreaterThan(audit.lastKey());
    Set<String> audited = new HashSet<>(Ledger.NAMES);
    audited.addAll(Club.NAMES);
    Contents contents = Contents.without(audited, store);
    assertThat(contents).as("the script's tables").isIn(Script.states());
    IntStream.range(0, Script.states().indexOf(contents))
        .forEach(step -> found.add(new Operation(Worker.SCRIPT, step)));
    Survivors survivors = new Survivors(found);
    try (Snapshot snapshot = store.snapshot()) {
      assertThat(snapshot.appliedPosition())
          .as("the applied position")
          .isEqualTo(survivors.firstMissing(Worker.REPLICA) - 1);
    }
    return survivors;
  }

  int steps() {
    return firstMissing(Worker.SCRIPT);
  }

  /** Returns where each worker goes on, for {@link Workload#run}. */
  List<Integer> progress() {
    return Stream.of(Worker.values())
        .map(worker -> worker.writes() ? firstMissing(worker) : worker.doneAfter(steps()))
        .toList();
  }

  private int firstMissing(Worker worker) {
    int number = 0;
    while (operations.contains(new Operation(worker, number))) {
      number++;
    }
    return number;
  }
}

package io.qcc.store.crash;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.Snapshot;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Reads the marks of the {@link Club} in one snapshot, and checks all the rest against them. */
final class ClubAudit {
  private final Snapshot snapshot;
  private final Set<Operation> committed = new HashSet<>();
  private final List<Long> keys = new ArrayList<>();
  private final long[] funds = new long[Club.FUNDS];

  /** Fails unless the snapshot holds exactly what some whole transactions make. */
  ClubAudit(Snapshot snapshot) {
    this.snapshot = snapshot;
    readMembers(readMigrations());
    readStamps();
    assertThat(keys).as("the generated keys").doesNotHaveDuplicates();
    assertThat(
            rows("SELECT total FROM funds ORDER BY id").stream()
                .mapToLong(row -> (Long) row.get(0))
                .toArray())
        .as("the funds")
        .isEqualTo(funds);
  }

  Set<Operation> committed() {
    return committed;
  }

  /** Returns the greatest key that a committed transaction was given, or 0. */
  long lastKey() {
    return keys.stream().mapToLong(key -> key).max().orElse(0);
  }

  private int readMigrations() {
    List<String> counters =
        rows("DESCRIBE members").stream()
            .map(row -> (String) row.get(0))
            .filter(name -> name.matches("v\\d+"))
            .toList();
    assertThat(counters).as("the migrated column").hasSize(1);
    int count = Integer.parseInt(counters.get(0).substring(1));
    IntStream.range(0, count).forEach(n -> committed.add(new Operation(Worker.MIGRATOR, n)));
    return count;
  }

  private void readMembers(int migrations) {
    for (List<Object> row :
        rows("SELECT arrived, id, token, badge, v" + migrations + " FROM members")) {
      int number = note(Worker.REGISTRAR, row);
      assertThat(row.subList(2, 5).toArray())
          .as("the member %d", number)
          .isEqualTo(
              new Object[] {Club.tokenOf(number), Club.badgeOf(number), (migrations + 1L) / 2});
    }
  }

  private void readStamps() {
    Map<Object, Long> seen = new HashMap<>();
    for (List<Object> row : rows("SELECT at, guest, card, later FROM stamps ORDER BY at DESC")) {
      int number = note(Worker.USHER, row);
      assertThat(row.subList(2, 4))
          .as("the stamp %d", number)
          .containsExactly(Club.cardOf(number), seen.merge(row.get(2), 1L, Long::sum) - 1);
    }
  }

  /** Takes a row that starts with its time and its generated key, and returns its number. */
  private int note(Worker worker, List<Object> row) {
    Operation operation = Club.operation(worker, row.get(0));
    assertThat(committed.add(operation)).as("%s shows only once", operation).isTrue();
    keys.add((Long) row.get(1));
    funds[operation.number() % Club.FUNDS] += 1 + operation.number();
    return operation.number();
  }

  private List<List<Object>> rows(String query) {
    return snapshot.query(query).toList();
  }
}

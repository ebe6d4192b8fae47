package io.qcc.store.crash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.OrderedLog;
import io.qcc.store.Store;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The judges of the concurrent crash tests catch each kind of wrong outcome. */
class CheckersTest {
  private static final Operation OLD = new Operation(Worker.CLERK, 0);
  private static final Operation FIRST = new Operation(Worker.TELLER, 0);
  private static final Operation SECOND = new Operation(Worker.TELLER, 1);
  private static final Operation THIRD = new Operation(Worker.TELLER, 2);
  private static final Operation UNFINISHED = new Operation(Worker.LOADER, 0);
  private static final Operation BACKUP = new Operation(Worker.ARCHIVIST, 0);
  private static final Operation CHECKPOINT = new Operation(Worker.CHECKPOINTER, 0);

  private static final List<Event> EVENTS =
      Stream.concat(
              Stream.of(Event.begun(UNFINISHED)),
              Stream.of(FIRST, CHECKPOINT, SECOND, BACKUP, THIRD)
                  .flatMap(each -> Stream.of(Event.begun(each), Event.acknowledged(each))))
          .toList();

  private final History history = new History(Set.of(OLD), EVENTS);

  @Test
  void aDurableStoreKeepsAllThatWasAcknowledged() {
    history.verifyDurable(Set.of(OLD, FIRST, SECOND, THIRD));
    history.verifyDurable(Set.of(OLD, FIRST, SECOND, THIRD, UNFINISHED));
    assertCaught(() -> history.verifyDurable(Set.of(OLD, FIRST, SECOND)), "and lost", THIRD);
    assertCaught(() -> history.verifyDurable(Set.of(FIRST, SECOND, THIRD)), "and lost", OLD);
  }

  @Test
  void aRelaxedStoreLosesOnlyASuffixAfterItsLastCheckpoint() {
    history.verifyRelaxed(Set.of(OLD, FIRST));
    assertCaught(() -> history.verifyRelaxed(Set.of(OLD)), "and lost", FIRST);
    assertCaught(() -> history.verifyRelaxed(Set.of(OLD, FIRST, THIRD)), "a later one", SECOND);
  }

  @Test
  void aBackupHoldsWhatWasAcknowledgedBeforeIt() {
    history.verifyBackup(BACKUP, Set.of(OLD, FIRST, SECOND));
    assertCaught(() -> history.verifyBackup(BACKUP, Set.of(OLD, FIRST)), "and lost", SECOND);
  }

  @Test
  void nothingComesFromNowhere() {
    Operation phantom = new Operation(Worker.TELLER, 3);
    assertCaught(() -> history.verifyRelaxed(Set.of(OLD, FIRST, phantom)), "never", phantom);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          UPDATE accounts SET balance = 0 WHERE id = 0                       | balances
          DELETE FROM journal WHERE worker = 'REPLICA'                       | balances
          UPDATE accounts SET balance = balance + 1, raises = 1 WHERE id > 9 | raises
          DELETE FROM journal WHERE line = 4000                              | lines of LOADER 0
          INSERT INTO journal VALUES ('REPLICA', 0, 0)                       | lines of REPLICA 0
          DELETE FROM regions WHERE code = 'w'                               | script's tables
          UPDATE funds SET total = total + 1 WHERE id = 1                    | funds
          DELETE FROM members                                                | funds
          UPDATE members SET badge = x'00'                                   | member 0
          UPDATE members SET v1 = 0                                          | member 0
          UPDATE stamps SET later = -1                                       | stamp 0
          UPDATE stamps SET guest = 99                                       | next generated key
          ALTER TABLE members DROP v1                                        | migrated column
          DROP INDEX by_item                                                 | script's tables
          DROP MATERIALIZED VIEW sales                                       | script's tables
          """)
  void aStateThatNoWholeTransactionsMakeIsCaught(String damage, String words) throws IOException {
    try (Store store = Store.inMemory()) {
      Workload.createTables(store);
      Ledger ledger = new Ledger(store);
      Operation entry = new Operation(Worker.REPLICA, 0);
      try (OrderedLog log = store.ordered(1)) {
        log.execute(0, ledger.rowsOf(entry), txn -> ledger.transfer(txn, entry));
      }
      ledger.load(UNFINISHED);
      Club club = new Club(store);
      club.register(0, () -> {});
      club.admit(0);
      club.migrate(0);
      Script.run(store, 0, 8);
      assertThat(Survivors.in(store).operations()).contains(entry, UNFINISHED).hasSize(13);
      store.execute(damage);

      assertCaught(() -> Survivors.in(store), words, "");
    }
  }

  private static void assertCaught(Runnable check, String words, Object culprit) {
    assertThatThrownBy(check::run)
        .isInstanceOf(AssertionError.class)
        .hasMessageContainingAll(words, culprit.toString());
  }
}

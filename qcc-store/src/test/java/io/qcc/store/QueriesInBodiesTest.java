package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.session.QueriesInBodies;
import io.qcc.testing.Actors;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A query inside a body is outside its transaction, and the store says so. */
class QueriesInBodiesTest {
  private static final String COUNT = "select count(*) from bookings where slot = ?";

  @RegisterExtension final Actors actors = new Actors();
  private final Logger logger = Logger.getLogger("io.qcc.store");
  private final List<String> warnings = new CopyOnWriteArrayList<>();
  private Store store;
  private Table rooms;
  private Table bookings;

  @BeforeEach
  void listen() {
    logger.setFilter(
        record -> {
          assertThat(record.getLevel()).isEqualTo(Level.WARNING);
          warnings.add(new SimpleFormatter().formatMessage(record));
          return false;
        });
    use(Store.inMemory());
  }

  @AfterEach
  void close() {
    logger.setFilter(null);
    store.close();
  }

  @Test
  void aCheckThenInsertIsWarnedOfOnceWithItsRiskAndItsCure() {
    actors.runAll(8, guest -> book(Rows.create().append(bookings), guest));

    assertThat(warnings)
        .singleElement()
        .asString()
        .contains("table bookings", "outside the transaction", "Workspace", "strict()", COUNT);
  }

  @Test
  void underALockOnTheRoomItKeepsWorking() {
    actors.runAll(
        8,
        guest -> {
          for (int slot = 0; slot < 100; slot++) {
            book(Rows.writing(rooms, 1).append(bookings), slot);
          }
        });

    assertThat(store.execute("select count(*) from bookings").toList()).hasToString("[[100]]");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select * from BOOKINGS",
        "select * from rooms, bookings b",
        "select * from rooms left join bookings on slot = id",
        "select * from by_slot"
      })
  void aStrictStoreRefusesItHoweverTheTableIsReached(String query, @TempDir Path folder)
      throws IOException {
    use(Store.builder().strict().open(folder));
    for (Rows rows : List.of(Rows.create().append(bookings), Rows.create().whole(bookings))) {
      Body<RuntimeException> body =
          txn -> {
            txn.append(bookings);
            store.execute(query).close();
          };
      assertThatIllegalStateException()
          .isThrownBy(() -> store.run(rows, body))
          .withMessageContainingAll("table bookings", "Workspace", query);
      assertThatIllegalStateException().isThrownBy(() -> store.runOpportunistically(rows, body));
    }
    assertThat(store.execute("select * from bookings").toList()).isEmpty();
    assertThat(warnings).isEmpty();
  }

  @Test
  void aWrittenRowCountsAndOneThatIsOnlyReadDoesNot() {
    use(Store.builder().strict().inMemory());
    Body<RuntimeException> body = txn -> store.execute("select * from rooms").close();

    store.run(Rows.reading(rooms, 1).append(bookings), body);
    assertThatIllegalStateException().isThrownBy(() -> store.run(Rows.writing(rooms, 1), body));
  }

  @Test
  void otherQueriesAreQuiet() {
    store.run(
        Rows.create().append(bookings),
        txn -> {
          store.execute("select * from rooms").close();
          store.execute("describe bookings").close();
          try (Snapshot deliberate = store.snapshot()) {
            deliberate.query(COUNT, 1).close();
          }
          actors.run("other", () -> store.execute(COUNT, 1).close()).join();
        });
    store.execute(COUNT, 1).close();

    assertThat(warnings).isEmpty();
  }

  @Test
  void anyQueryInAnOrderedEntryIsWarnedOfOrRefused() {
    Body<RuntimeException> onStore = txn -> store.execute("select * from rooms").close();
    Body<RuntimeException> onSnapshot =
        txn -> {
          try (Snapshot snapshot = store.snapshot()) {
            snapshot.query("select 1").close();
          }
        };
    try (OrderedLog log = store.ordered(1)) {
      log.submit(0, Rows.create(), onStore).join();
      log.submit(1, Rows.create(), onSnapshot).join();
    }
    assertThat(warnings).hasSize(2).allMatch(text -> text.contains("replicas can differ"));

    use(Store.builder().strict().inMemory());
    try (OrderedLog log = store.ordered(1)) {
      assertThat(catchThrowable(log.submit(0, Rows.create(), onStore)::join))
          .hasCauseInstanceOf(IllegalStateException.class)
          .hasMessageContaining("ordered log");
      assertThat(log.appliedPosition()).isZero();
    }
  }

  @Test
  void soIsAnyOtherReadingOfASnapshot() {
    try (OrderedLog log = store.ordered(1)) {
      Body<RuntimeException> body =
          txn -> {
            try (Snapshot snapshot = store.snapshot()) {
              snapshot.find(rooms, 1);
              snapshot.rowCount(rooms);
              snapshot.forEach(rooms, row -> {});
              snapshot.digest();
              snapshot.appliedPosition();
            }
          };
      log.submit(0, Rows.create(), body).join();
    }
    assertThat(warnings).hasSize(5).allMatch(text -> text.contains("replicas can differ"));
  }

  @Test
  void theWarningsAreBoundedAndShowAStatementAsOneShortLine() {
    for (int i = 0; i < 2 * QueriesInBodies.MAX_WARNINGS; i++) {
      String query =
          "select '{0}\nSEVERE: forged \u001b[2J" + "x".repeat(5_000) + i + "' from bookings";
      store.run(Rows.create().append(bookings), txn -> store.execute(query).close());
    }

    assertThat(warnings)
        .hasSize(QueriesInBodies.MAX_WARNINGS)
        .allMatch(text -> text.length() < 1_000 && text.contains("'{0} SEVERE: forged [2J"))
        .last()
        .asString()
        .contains("No more");
  }

  private void book(Rows rows, int slot) {
    store.run(
        rows,
        txn -> {
          if (store.execute(COUNT, slot).toList().equals(List.of(List.of(0L)))) {
            txn.append(bookings).set(bookings.column("slot"), slot);
          }
        });
  }

  private void use(Store next) {
    if (store != null) {
      store.close();
    }
    store = next;
    store.execute("create table rooms (id bigint primary key)");
    store.execute("create table bookings (slot bigint)");
    store.execute(
        "create materialized view by_slot as select slot, count(*) from bookings group by slot");
    rooms = store.table("rooms");
    bookings = store.table("bookings");
  }
}

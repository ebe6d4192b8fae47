package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.api.Keys;
import io.qcc.store.failure.ForeignKeyException;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.failure.UndeclaredAccessException;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A prefix stands for all rows whose keys start with it, present or not. */
class PrefixesTest {
  @RegisterExtension final Actors actors = new Actors();
  private final Store store = Store.builder().strict().inMemory();
  private final Table seats =
      create("seats", "hall int, line text, seat int, price int, primary key (hall, line, seat)");
  private final Table bookings =
      create("bookings", "room int, starts int, ends int, primary key (room, starts)");

  private enum Use {
    READ,
    WRITE,
    ACCUMULATE
  }

  private record Claim(List<Object> prefix, Use use) {
    boolean conflictsWith(Claim other) {
      int shared = Math.min(prefix.size(), other.prefix.size());
      return prefix.subList(0, shared).equals(other.prefix.subList(0, shared))
          && (use == Use.WRITE || use != other.use);
    }
  }

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void twoDeclarationsWaitForEachOtherExactlyIfTheyOverlapAndDifferOrWrite() throws Exception {
    List<Claim> claims = new ArrayList<>();
    for (List<Object> prefix :
        List.<List<Object>>of(
            List.of(),
            List.of(1),
            List.of(2),
            List.of(1, "a"),
            List.of(1, "b"),
            List.of(1, "a", 1),
            List.of(1, "a", 2),
            List.of(2, "a", 1))) {
      claims.add(new Claim(prefix, Use.READ));
      claims.add(new Claim(prefix, Use.WRITE));
      if (prefix.size() == 3) {
        claims.add(new Claim(prefix, Use.ACCUMULATE));
      }
    }
    for (Claim held : claims) {
      CountDownLatch holding = new CountDownLatch(1);
      CountDownLatch release = new CountDownLatch(1);
      Actor<Void> holder =
          actors.run(
              "holder",
              () ->
                  store.run(
                      rowsOf(held),
                      txn -> {
                        holding.countDown();
                        release.await();
                      }));
      holding.await();
      try {
        for (Claim asked : claims) {
          boolean conflict = asked.conflictsWith(held);
          Duration wait = conflict ? Duration.ofMillis(1) : Duration.ofSeconds(30);
          assertThat(store.tryRun(rowsOf(asked), wait, txn -> {}))
              .as("%s beside %s", asked, held)
              .isEqualTo(!conflict);
        }
      } finally {
        release.countDown();
      }
      holder.join();
    }
  }

  @Test
  void aBodyMayTouchJustTheRowsOfItsPrefixes() {
    Column price = seats.column("price");
    store.execute("insert into seats values (1, 'a', 1, 10), (2, 'a', 1, 20), (3, 'a', 1, 30)");

    store.run(
        Rows.create()
            .writePrefix(seats, 1)
            .readPrefix(seats, 2, "a")
            .read(seats, List.of(1, "a", 1)),
        txn -> {
          txn.get(seats, List.of(1, "a", 1)).add(price, 1);
          txn.insert(seats, List.of(1, "z", 9)).set(price, 5);
          Row readOnly = txn.get(seats, List.of(2, "a", 1));
          assertThat(readOnly.getLong(price)).isEqualTo(20);
          assertThat(txn.find(seats, List.of(2, "a", 2))).isEmpty();
          assertThatThrownBy(() -> readOnly.set(price, 0))
              .isInstanceOf(UndeclaredAccessException.class)
              .hasMessageContaining("read only");
          assertThatThrownBy(() -> txn.insert(seats, List.of(2, "a", 2)))
              .isInstanceOf(UndeclaredAccessException.class);
          assertThatThrownBy(() -> txn.find(seats, List.of(2, "b", 1)))
              .isInstanceOf(UndeclaredAccessException.class);
          assertThatThrownBy(() -> txn.scan(seats)).isInstanceOf(UndeclaredAccessException.class);
        });

    assertThat(store.execute("select sum(price) from seats").toList().get(0).get(0))
        .hasToString("66");
  }

  @Test
  void aTableThatIsHeldSharedCanBeScannedAndAppendedToButNotChanged() {
    Table notes = create("notes", "n int");
    store.execute("insert into notes values (1), (2)");

    store.run(
        Rows.create().readPrefix(notes).append(notes),
        txn -> {
          txn.append(notes).set(notes.column("n"), 3);
          List<Row> rows = txn.scan(notes);
          assertThat(rows).hasSize(3);
          assertThatThrownBy(rows.get(0)::delete).isInstanceOf(UndeclaredAccessException.class);
        });

    assertThat(store.execute("select * from notes").toList()).hasSize(3);
  }

  @Test
  void aPrefixDeclaresTheRowsThatAreReferredTo() {
    Table tickets =
        create(
            "tickets",
            "id int primary key, room int, starts int, foreign key (room, starts) references"
                + " bookings");
    store.execute("insert into bookings values (7, 10, 20)");
    Rows rows = Rows.writing(tickets, 1, 2).readPrefix(bookings, 7);

    store.run(rows, txn -> txn.execute("insert into tickets values (1, 7, 10)"));

    assertThatThrownBy(
            () -> store.run(rows, txn -> txn.execute("insert into tickets values (2, 7, 11)")))
        .isInstanceOf(ForeignKeyException.class);
  }

  @Test
  void aWrongPrefixIsRefusedWhenItIsDeclared() {
    assertThatThrownBy(() -> Rows.create().readPrefix(bookings, 1, 2, 3))
        .isInstanceOf(InvalidRequestException.class)
        .hasMessageContaining("[room, starts]");
    assertThatThrownBy(() -> Rows.create().writePrefix(bookings, "seven"))
        .isInstanceOf(InvalidRequestException.class);
  }

  @ParameterizedTest
  @ValueSource(strings = {"blocking", "timed", "opportunistic", "discovering", "shared"})
  void noPhantomBooksARoomTwice(String way) {
    AtomicInteger booked = new AtomicInteger();
    actors.runAll(
        6,
        guest -> {
          Random random = new Random(guest);
          for (int i = 0; i < 150; i++) {
            int room = random.nextInt(2);
            int start = random.nextInt(400);
            int end = start + 1 + random.nextInt(9);
            Rows rows = Rows.create().writePrefix(bookings, room);
            Body<RuntimeException> body = txn -> booked.addAndGet(book(txn, room, start, end));
            switch (way) {
              case "blocking" -> store.run(rows, body);
              case "timed" -> assertThat(store.tryRun(rows, Duration.ofMinutes(1), body)).isTrue();
              case "opportunistic" -> store.runOpportunistically(rows, body);
              case "discovering" -> store.runDiscovering(Rows.create(), txn -> rows, body);
              default ->
                  store.run(
                      Rows.create()
                          .readPrefix(bookings, room)
                          .write(bookings, List.of(room, start)),
                      body);
            }
          }
        });

    assertThat(store.execute("select * from bookings").toList()).hasSize(booked.get());
    assertThat(booked.get()).isGreaterThan(50);
    assertThat(
            store
                .execute(
                    "select * from bookings a join bookings b on a.room = b.room"
                        + " where a.starts < b.starts and b.starts < a.ends")
                .toList())
        .isEmpty();
  }

  @Test
  void anOrderedLogOfPrefixesAndRowsHasItsSerialResult() {
    List<String> digests = new ArrayList<>();
    for (int threads : new int[] {1, 4}) {
      try (Store own = Store.builder().strict().inMemory()) {
        Table table = own.createTable(bookings.schema());
        try (OrderedLog log = own.ordered(threads)) {
          Random random = new Random(5);
          for (int position = 0; position < 3000; position++) {
            int room = random.nextInt(4);
            int start = random.nextInt(200);
            if (position % 3 == 0) {
              log.execute(
                  position,
                  Rows.writing(table, List.of(room, start)),
                  txn -> txn.find(table, List.of(room, start)).ifPresent(Row::delete));
            } else {
              log.execute(
                  position,
                  Rows.create().writePrefix(table, room),
                  txn -> book(txn, room, start, start + 3));
            }
          }
        }
        try (Snapshot state = own.snapshot()) {
          digests.add(state.digest());
        }
      }
    }
    assertThat(digests.get(1)).isEqualTo(digests.get(0));
  }

  @Test
  @Tag("slow")
  void rowsWhosePrefixesUseUpTheSchedulersKeysTakeTheTable() throws Exception {
    int count = Keys.MAX_SIZE * 2 / 3;
    Rows rows = Rows.reading(seats, List.of(1, "a", 1));
    for (int room = 0; room < count; room++) {
      rows.write(bookings, List.of(room, 0));
    }

    store.run(
        rows,
        txn -> {
          txn.insert(bookings, List.of(0, 0));
          txn.insert(bookings, List.of(count - 1, 0));
          assertThat(txn.find(seats, List.of(1, "a", 1))).isEmpty();
          assertThatThrownBy(() -> txn.find(seats, List.of(1, "a", 2)))
              .isInstanceOf(UndeclaredAccessException.class);
          Rows early = Rows.reading(bookings, List.of(1, 0));
          assertThat(
                  actors.call("rival", () -> store.tryRun(early, Duration.ZERO, any -> {})).join())
              .isFalse();
        });

    assertThat(store.execute("select * from bookings").toList()).hasSize(2);
  }

  /** The keys run out after some markers of a row or a table, and before the rest. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  @Tag("slow")
  void takingOneTableLosesNoMarkerOfAnother(boolean wholeTable) throws Exception {
    Rows rows = Rows.create();
    for (int room = 0; room < Keys.MAX_SIZE / 2 - 2; room++) {
      rows.write(bookings, List.of(room, 0));
    }
    if (wholeTable) {
      rows.readPrefix(seats);
    } else {
      rows.write(seats, List.of(1, "a", 1));
    }

    store.run(
        rows,
        txn -> {
          // Threads that are made in a row take different stripes.
          for (int rival = 0; rival < 16; rival++) {
            Actor<Boolean> actor =
                actors.call(
                    "rival " + rival,
                    () ->
                        store.tryRun(
                            Rows.create().writePrefix(seats, 1), Duration.ZERO, any -> {}));
            assertThat(actor.join()).isFalse();
          }
        });
  }

  private static int book(Workspace txn, int room, int start, int end) {
    String overlaps = "select 1 from bookings where room = ? and starts < ? and ends > ?";
    if (!txn.execute(overlaps, room, end, start).toList().isEmpty()) {
      return 0;
    }
    Thread.yield();
    txn.execute("insert into bookings values (?, ?, ?)", room, start, end);
    return 1;
  }

  private Rows rowsOf(Claim claim) {
    return switch (claim.use) {
      case READ -> Rows.create().readPrefix(seats, claim.prefix.toArray());
      case WRITE -> Rows.create().writePrefix(seats, claim.prefix.toArray());
      case ACCUMULATE -> Rows.create().accumulate(seats, claim.prefix);
    };
  }

  private Table create(String name, String columns) {
    store.execute("create table " + name + " (" + columns + ")");
    return store.table(name);
  }
}

package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.api.Dump;
import io.qcc.testing.Actors;
import io.qcc.testing.Eventually;
import java.time.Duration;
import java.time.LocalDate;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class DumpTest {
  /** It is no extension, since its threads end only when the store closes. */
  private final Actors actors = new Actors();

  private final Semaphore release = new Semaphore(0);
  private final Bank bank = new Bank(Store.inMemory());
  private final Store store = bank.store;
  private final Table accounts = bank.accounts;
  private final Table bookings =
      create("bookings", "room text, day date, hour int, primary key (room, day, hour)");
  private final Table notes = create("notes", "body text");

  @AfterEach
  void close() {
    release.release(100);
    store.close();
  }

  @Test
  void rowsPrefixesAndTablesAreNamedAsTheyWereDeclared() {
    LocalDate day = LocalDate.of(2030, 1, 2);
    Table fees = create("fees", "id decimal(9, 2) primary key, total int");
    Table limits = create("limits", "id int primary key");
    hold(
        Rows.writing(accounts, 7)
            .read(accounts, -9)
            .accumulate(fees, 1)
            .write(bookings, List.of("a\nb", day, 10))
            .writePrefix(bookings, "blue", day)
            .readPrefix(bookings, "red")
            .readPrefix(limits)
            .append(notes));

    Dump.Line line = lineOf("holder");
    assertThat(line.holding()).isTrue();
    assertThat(line.writes())
        .containsExactly(
            "notes (appended)",
            "bookings:('blue', 2030-01-02, *) (prefix)",
            "accounts:7",
            "fees:1.00 (accumulated)",
            "bookings:('a\\u000ab', 2030-01-02, 10)");
    assertThat(line.reads())
        .containsExactly("limits:* (whole table)", "bookings:('red', *) (prefix)", "accounts:-9");
    assertThat(line.keyCount()).isEqualTo(8);
  }

  @Test
  void eachWayOfWaitingNamesItsBlockerAndTheirRow() {
    hold(bank.rows(1, 2, 3, 4));
    actors.run("run", () -> store.run(bank.rows(9, 1), txn -> {})).parked();
    actors.run("timed", () -> store.tryRun(bank.rows(2), Duration.ofDays(1), txn -> {})).parked();
    actors.run("eager", () -> store.runOpportunistically(bank.rows(3), txn -> {})).parked();
    Rows reused = bank.rows(4);
    store.ordered(1).execute(0, reused, txn -> {});
    reused.clear().write(accounts, 99);
    Eventually.until("the entry waits", () -> store.dump().toString().contains("ordered task"));

    assertThat(lineOf("run").toString())
        .matches(
            "\"run\" waits for at least [\\d.]+ s, behind \"holder\" on key accounts:1;"
                + " writes accounts:9, accounts:1");
    assertThat(lineOf("timed").blocker()).isEqualTo(new Dump.Blocker("holder", "accounts:2"));
    assertThat(lineOf("eager").blocker()).isEqualTo(new Dump.Blocker("holder", "accounts:3"));
    assertThat(lineOf("an ordered task").blocker())
        .isEqualTo(new Dump.Blocker("holder", "accounts:4"));
    assertThat(store.dump().lines().get(0).thread()).isEqualTo("holder");
  }

  @Test
  void aRowThatWaitsForAPrefixOrATableNamesThat() {
    hold(Rows.create().readPrefix(bookings, "red").whole(accounts));
    Rows booking = Rows.writing(bookings, List.of("red", LocalDate.EPOCH, 1));
    actors.run("booker", () -> store.run(booking, txn -> {})).parked();
    actors.run("payer", () -> bank.add(1, 1)).parked();

    assertThat(lineOf("holder").writes()).containsExactly("accounts:* (whole table)");
    assertThat(lineOf("booker").blocker().key()).isEqualTo("bookings:('red', *) (prefix)");
    assertThat(lineOf("payer").blocker().key()).isEqualTo("accounts:* (whole table)");
  }

  @Test
  void aStatementNamesItsTables() {
    hold(Rows.create().append(notes));
    actors.run("cleaner", () -> store.execute("delete from notes")).parked();

    assertThat(lineOf("cleaner").toString())
        .endsWith("behind \"holder\" on key notes:* (whole table); writes notes:* (whole table)");
  }

  @Test
  void aWideTransactionListsItsFirstRowsAndCountsTheRest() {
    hold(bank.rows(LongStream.range(0, 5000).boxed().toArray()));

    assertThat(lineOf("holder").toString()).endsWith("accounts:19; and 4980 more keys");
  }

  @Test
  void aBodyMayDumpAndSoMayAClosedStore() {
    assertThat(store.call(bank.rows(5), txn -> store.dump()).lines())
        .extracting(Dump.Line::writes)
        .containsExactly(List.of("accounts:5"));
    store.close();
    assertThat(store.dump().lines()).isEmpty();
  }

  @Test
  void aRowThatMayBeGeneratedWaitsForTheAppenders() {
    Tickets tickets = new Tickets(store);
    hold(tickets.appending());
    actors.run("inserter", () -> tickets.insert(1)).parked();

    assertThat(lineOf("inserter").blocker())
        .isEqualTo(new Dump.Blocker("holder", "tickets (keys yet to be generated)"));
  }

  private Table create(String name, String columns) {
    store.execute("create table " + name + " (" + columns + ")");
    return store.table(name);
  }

  private void hold(Rows rows) {
    actors.run("holder", () -> store.run(rows, txn -> release.acquire())).parked();
  }

  private Dump.Line lineOf(String thread) {
    return store.dump().lines().stream()
        .filter(line -> line.thread().equals(thread))
        .findFirst()
        .orElseThrow();
  }
}

package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.failure.CheckException;
import io.qcc.store.failure.SqlFailure;
import io.qcc.store.failure.UndeclaredAccessException;
import io.qcc.store.schema.Identity;
import io.qcc.store.schema.Type;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which keys are generated, one transaction at a time. */
class GeneratedKeysTest {
  private static final SimulatedStore DURABLE = new SimulatedStore(1 << 20, 1 << 20, false);

  private final Tickets tickets = new Tickets(Store.inMemory());
  private final Store store = tickets.store;
  private final Table table = tickets.table;

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void keysCountFromOneOnEveryPath() {
    assertThat(tickets.append()).isEqualTo(1);
    store.execute("insert into tickets (n) values (0), (0)");
    store.run(Rows.create().whole(table), txn -> tickets.append(txn, 0));
    store.run(tickets.appending(), txn -> {});
    table.addColumn("more", Type.STRING);
    store.execute("insert into tickets default values");
    store.runDiscovering(Rows.create(), txn -> tickets.appending(), txn -> tickets.append(txn, 0));

    assertThat(tickets.keys()).containsExactly(1L, 2L, 3L, 4L, 5L, 6L);
  }

  @Test
  void aFailureThatNobodyHasPassedLeavesNoGap() {
    assertThatThrownBy(() -> store.run(tickets.appending(), txn -> tickets.append(txn, -1)))
        .isInstanceOf(CheckException.class);
    assertThatThrownBy(() -> store.execute("insert into tickets (n) values (0), (-1)"))
        .isInstanceOf(CheckException.class);

    assertThat(tickets.append()).isEqualTo(1);
  }

  @Test
  void laterKeysGoAboveOneThatWasGiven() {
    tickets.insert(-4);
    assertThat(tickets.append()).isEqualTo(1);
    tickets.insert(10);
    tickets.insert(5);
    assertThat(tickets.append()).isEqualTo(11);
    store.execute("update tickets set id = 20 where id = 5");
    assertThat(tickets.append()).isEqualTo(21);
    store.run(
        tickets.appending().write(table, 22),
        txn -> {
          txn.insert(table, 22);
          assertThat(tickets.append(txn, 0)).isEqualTo(23);
        });
  }

  @Test
  void aBodyFindsItsNewRowByKeyAndMayReferToIt() {
    store.execute("create table seats (ticket integer references tickets)");
    Table seats = store.table("seats");
    store.run(
        tickets.appending().append(seats),
        txn -> {
          long key = tickets.append(txn, 1);
          txn.get(table, key).add(tickets.number, 1);
          txn.append(seats).set(seats.column("ticket"), key);
          assertThatThrownBy(() -> txn.find(table, key + 1))
              .isInstanceOf(UndeclaredAccessException.class);
        });

    assertThat(store.execute("select id, n from tickets join seats on id = ticket").toList())
        .containsExactly(List.of(1L, 2L));
  }

  @ParameterizedTest
  @ValueSource(strings = {"read", "write", "prefix", "whole"})
  void aBodyMayGenerateARowThatItHasFoundMissing(String how) {
    Rows rows =
        switch (how) {
          case "read" -> Rows.reading(table, 1);
          case "write" -> Rows.writing(table, 1);
          case "prefix" -> Rows.create().readPrefix(table);
          default -> Rows.create().whole(table);
        };
    store.run(
        rows.append(table),
        txn -> {
          assertThat(txn.find(table, 1)).isEmpty();
          tickets.append(txn, 7);
          assertThat(txn.get(table, 1).getLong(tickets.number)).isEqualTo(7);
        });

    assertThat(store.execute("select * from tickets").toList()).containsExactly(List.of(1L, 7L));
  }

  @Test
  void appendingMustBeDeclared() {
    assertThatThrownBy(() -> store.run(Rows.writing(table, 1), txn -> txn.append(table)))
        .isInstanceOf(UndeclaredAccessException.class);
  }

  @Test
  void aKeyThatIsAlwaysGeneratedCannotBeGiven() {
    store.dropTable("tickets");
    store.createTable(Tickets.SCHEMA.identity("id", Identity.ALWAYS));
    Tickets always = new Tickets(store);
    always.append();

    assertFails("428C9", () -> always.insert(2));
    assertFails("428C9", () -> store.execute("insert into tickets values (2, 0)"));
    store.run(
        Rows.writing(always.table, 1), txn -> txn.upsert(always.table, 1).add(always.number, 1));
    assertThat(always.keys()).containsExactly(1L);
  }

  @Test
  void theKeysCanRunOut() {
    tickets.insert(Long.MAX_VALUE - 1);
    assertThat(tickets.append()).isEqualTo(Long.MAX_VALUE);

    assertFails("2200H", tickets::append);
    assertFails("2200H", () -> store.execute("insert into tickets default values"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"close", "power loss", "checkpoint", "backup"})
  void noKeyComesBackAndNoneIsSkippedAfter(String event) throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    for (long next = 1; next <= 6; next++) {
      try (Tickets durable = new Tickets(DURABLE.open(disk))) {
        useAndDeleteNext(durable, next);
        disk = after(event, durable.store, disk);
      }
    }

    try (Tickets durable = new Tickets(DURABLE.open(disk))) {
      assertThat(durable.append()).isEqualTo(7);
      assertThat(durable.keys()).containsExactly(7L);
    }
  }

  private static void useAndDeleteNext(Tickets tickets, long expected) {
    if (expected % 3 == 0) {
      assertThat(tickets.append()).isEqualTo(expected);
      tickets.delete(expected);
    } else if (expected % 3 == 1) {
      tickets.store.execute("insert into tickets default values");
      assertThat(tickets.keys()).containsExactly(expected);
      tickets.store.execute("delete from tickets");
    } else {
      tickets.store.run(
          tickets.appending(),
          txn -> {
            assertThat(tickets.append(txn, 0)).isEqualTo(expected);
            txn.get(tickets.table, expected).delete();
          });
    }
  }

  private static SimulatedDisk after(String event, Store store, SimulatedDisk disk)
      throws IOException {
    if (event.equals("backup")) {
      SimulatedDisk copy = new SimulatedDisk();
      SimulatedStore.backUp(store, copy);
      return copy;
    } else if (event.equals("checkpoint")) {
      store.checkpoint();
    }
    return event.equals("close") ? disk : disk.afterPowerLoss(new Random(1));
  }

  private static void assertFails(String sqlState, ThrowingCallable call) {
    assertThatThrownBy(call)
        .isInstanceOfSatisfying(
            SqlFailure.class, failure -> assertThat(failure.sqlState()).isEqualTo(sqlState));
  }
}

package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.failure.CheckException;
import io.qcc.store.failure.DuplicateKeyException;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Appenders beside each other, and beside transactions that name the rows that they make. */
class GeneratedKeysRaceTest {
  private static final int ROUNDS = Integer.getInteger("qcc.tortureRounds", 1);

  @RegisterExtension final Actors actors = new Actors();
  private final Tickets tickets = new Tickets(Store.inMemory());
  private final Store store = tickets.store;
  private final Table table = tickets.table;

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void anAppenderHoldsUpNeitherAnotherNorTheUserOfACommittedRow() {
    tickets.append();
    store.run(
        tickets.appending(),
        txn -> {
          assertThat(tickets.append(txn, 0)).isEqualTo(2);
          assertThat(actors.call("appender", tickets::append).join()).isEqualTo(3);
          actors.run("below", () -> tickets.delete(1)).join();
          actors.run("above", () -> tickets.delete(3)).join();
        });

    assertThat(tickets.keys()).containsExactly(2L);
  }

  @ParameterizedTest
  @ValueSource(strings = {"row", "array", "prefix", "opportunistic"})
  void aReaderWaitsForTheAppenderOfItsRowEvenIfALaterKeyHasCommitted(String how) {
    Actor<Void> reader =
        store.call(
            tickets.appending(),
            txn -> {
              tickets.append(txn, 7);
              actors.call("later", tickets::append).join();
              return actors.run("reader", () -> assertThat(readFirst(how)).hasValue(7L)).parked();
            });

    reader.join();
  }

  @Test
  void noRowAppearsUnderAKeyThatIsBeingRead() {
    Actor<Long> appender =
        store.call(
            Rows.reading(table, 1), txn -> actors.call("appender", tickets::append).parked());

    assertThat(appender.join()).isEqualTo(1);
  }

  @Test
  void anAppenderGoesAboveAKeyThatIsBeingInserted() {
    Actor<Long> appender =
        store.call(
            Rows.writing(table, 1),
            txn -> {
              txn.insert(table, 1);
              return actors.call("appender", tickets::append).parked();
            });

    assertThat(appender.join()).isEqualTo(2);
  }

  @Test
  void aKeyThatIsBeingGeneratedCannotBeInsertedToo() {
    Actor<Void> inserter =
        store.call(
            tickets.appending(),
            txn -> {
              tickets.append(txn, 0);
              return actors.run("inserter", () -> tickets.insert(1)).parked();
            });

    assertThat(inserter.failure()).isInstanceOf(DuplicateKeyException.class);
  }

  @Test
  void aFailureThatAnotherHasPassedLeavesAGapThatCanBeFilled() {
    assertThatThrownBy(
            () ->
                store.run(
                    tickets.appending(),
                    txn -> {
                      tickets.append(txn, -1);
                      actors.call("later", tickets::append).join();
                    }))
        .isInstanceOf(CheckException.class);
    tickets.append();
    assertThat(tickets.keys()).containsExactly(2L, 3L);

    tickets.insert(1);
  }

  @Test
  void anOpportunisticAppenderDrawsOnlyInItsTurn() {
    Bank bank = new Bank(store);
    AtomicInteger runs = new AtomicInteger();
    Body<RuntimeException> body =
        txn -> {
          runs.incrementAndGet();
          tickets.append(txn, 0);
        };
    Rows rows = bank.rows(1).append(table);
    store
        .call(
            bank.rows(1),
            txn -> {
              bank.add(txn, 1, 1);
              Actor<Void> waiting =
                  actors.run("waiting", () -> store.runOpportunistically(rows, body)).parked();
              actors.call("passing", tickets::append).join();
              return waiting;
            })
        .join();

    assertThat(runs).hasValue(1);
    assertThat(tickets.keys()).containsExactly(1L, 2L);
  }

  /** Each step adds 1 to the total, either in a new row or in one near the newest. */
  @Test
  void noStepIsLostAndNoKeyIsSkipped() {
    int steps = 1500 * ROUNDS;
    AtomicInteger newest = new AtomicInteger();
    actors.runAll(
        4,
        seed -> {
          Random random = new Random(seed);
          for (int i = 0; i < steps; i++) {
            long near = Math.max(1, newest.get() + random.nextInt(3) - 1);
            if (random.nextBoolean()) {
              long key = store.call(tickets.appending(), txn -> tickets.append(txn, 1));
              newest.accumulateAndGet((int) key, Math::max);
            } else {
              store.run(
                  Rows.writing(table, near), txn -> txn.upsert(table, near).add(tickets.number, 1));
            }
          }
        });

    List<Long> keys = tickets.keys();
    assertThat(keys).isEqualTo(LongStream.rangeClosed(1, keys.size()).boxed().toList());
    assertThat(store.execute("select cast(sum(n) as integer) from tickets").toList())
        .containsExactly(List.of(4L * steps));
  }

  @Test
  void anOrderedLogGivesTheSerialKeysThroughCrashes() throws IOException {
    SimulatedStore durable = new SimulatedStore(1 << 20, 1 << 20, true);
    for (int seed = 0; seed < 2 * ROUNDS; seed++) {
      Random random = new Random(seed);
      SimulatedDisk disk = new SimulatedDisk();
      for (int end = 100; end < 600; end += 100) {
        try (Tickets crashing = new Tickets(durable.open(disk));
            OrderedLog log = crashing.store.ordered(4)) {
          submit(crashing, log, seed, end);
          if (random.nextBoolean()) {
            crashing.store.checkpoint();
          }
          disk = disk.afterPowerLoss(random);
        }
      }
      try (Tickets last = new Tickets(durable.open(disk))) {
        try (OrderedLog log = last.store.ordered(4)) {
          submit(last, log, seed, 600);
        }
        assertThat(Bank.digest(last.store)).as("seed %d", seed).isEqualTo(serialDigest(seed, 600));
      }
    }
  }

  private Optional<Long> readFirst(String how) {
    Rows rows =
        switch (how) {
          case "array" -> Rows.create().addAll(table, new long[] {1, 2}, new boolean[2], 2);
          case "prefix" -> Rows.create().readPrefix(table);
          default -> Rows.reading(table, 1);
        };
    List<Optional<Long>> seen = new ArrayList<>();
    Body<RuntimeException> body =
        txn -> seen.add(txn.find(table, 1).map(row -> row.getLong(tickets.number)));
    if (how.equals("opportunistic")) {
      store.runOpportunistically(rows, body);
    } else {
      store.run(rows, body);
    }
    return seen.get(seen.size() - 1);
  }

  private static List<CompletableFuture<Boolean>> submit(
      Tickets tickets, OrderedLog log, int seed, int end) {
    List<CompletableFuture<Boolean>> futures = new ArrayList<>();
    for (long position = log.appliedPosition() + 1; position < end; position++) {
      Entry entry = Entry.at(seed, position);
      futures.add(log.submit(position, entry.rows(tickets), txn -> entry.apply(tickets, txn)));
    }
    return futures;
  }

  private static String serialDigest(int seed, int end) {
    try (Tickets serial = new Tickets(Store.inMemory())) {
      for (long position = 0; position < end; position++) {
        Entry entry = Entry.at(seed, position);
        try {
          serial.store.run(entry.rows(serial), txn -> entry.apply(serial, txn));
        } catch (CheckException expected) {
          assertThat(entry.kind).isZero();
        }
      }
      return Bank.digest(serial.store);
    }
  }

  /** Of the kinds, 0 fails, 1 deletes its new row, 2 names a key, and the others just append. */
  private record Entry(long position, int kind, long key) {
    static Entry at(int seed, long position) {
      Random random = new Random(new Random(position).nextLong() + seed);
      return new Entry(position, random.nextInt(8), position * 7 / 8 + random.nextInt(8));
    }

    Rows rows(Tickets tickets) {
      return kind == 2 ? Rows.writing(tickets.table, key) : tickets.appending();
    }

    void apply(Tickets tickets, Workspace txn) {
      if (position % 16 == 0) {
        Thread.yield();
      }
      if (kind == 2) {
        txn.upsert(tickets.table, key).add(tickets.number, position);
      } else if (kind == 1) {
        txn.append(tickets.table).delete();
      } else {
        tickets.append(txn, kind == 0 ? -1 : position);
      }
    }
  }
}

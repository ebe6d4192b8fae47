package io.qcc.store.settle;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.OrderedLog;
import io.qcc.store.Rows;
import io.qcc.store.SimulatedDisk;
import io.qcc.store.SimulatedStore;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.Workspace;
import io.qcc.store.failure.SqlFailure;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** An ordered log on several threads fails the same entries as a loop, for the same reasons. */
class SerialOutcomeTest {
  private static final int ENTRIES = 800;
  private static final int MEMBERS = 40;
  private static final String APPLIED = "applied";

  /** This is for an entry that a crash has kept, and that is therefore not run again. */
  private static final String SKIPPED = "skipped";

  @RegisterExtension final Actors actors = new Actors();

  static IntStream seeds() {
    return IntStream.range(0, 2 * Integer.getInteger("qcc.tortureRounds", 1));
  }

  /** The other threads take the entries' keys, and change nothing. */
  @ParameterizedTest
  @MethodSource("seeds")
  void besideBlockingTransactions(int seed) {
    Serial serial = Serial.of(seed);
    AtomicBoolean ended = new AtomicBoolean();
    try (Club club = new Club(Store.inMemory());
        OrderedLog log = club.store.ordered(2 + 2 * (seed % 2))) {
      List<Actor<Void>> others =
          IntStream.range(0, 2)
              .mapToObj(i -> actors.run("other-" + i, () -> intrude(club, new Random(i), ended)))
              .toList();
      try {
        assertThat(submit(club, log, seed, 0, ENTRIES).stream().map(CompletableFuture::join))
            .containsExactlyElementsOf(serial.outcomes);
      } finally {
        ended.set(true);
        others.forEach(Actor::join);
      }

      assertThat(club.digest()).isEqualTo(serial.digest);
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void throughPowerCuts(int seed) throws IOException {
    Serial serial = Serial.of(seed);
    SimulatedStore durable = new SimulatedStore(1 << 20, 1 << 20, seed % 2 == 0);
    Random random = new Random(seed);
    SimulatedDisk disk = new SimulatedDisk();
    try (Club club = new Club(durable.open(disk))) {
      club.store.checkpoint();
    }

    for (int end = 200; end <= ENTRIES; end += 200) {
      try (Club club = new Club(durable.open(disk));
          OrderedLog log = club.store.ordered(4)) {
        int first = (int) log.appliedPosition() + 1;
        List<CompletableFuture<String>> outcomes = submit(club, log, seed, first, end);
        outcomes.get(random.nextInt(outcomes.size())).join();
        if (random.nextBoolean()) {
          club.store.checkpoint();
        }
        disk = disk.afterPowerLoss(random);

        for (int position = first; position < end; position++) {
          assertThat(outcomes.get(position - first).join())
              .as("entry %d", position)
              .isIn(serial.outcomes.get(position), SKIPPED);
        }
      }
    }

    try (Club club = new Club(durable.open(disk));
        OrderedLog log = club.store.ordered(4)) {
      submit(club, log, seed, (int) log.appliedPosition() + 1, ENTRIES)
          .forEach(CompletableFuture::join);
      assertThat(club.digest()).isEqualTo(serial.digest);
    }
  }

  /**
   * The first entry waits for a row. If the second held its keys while it waited for the first, the
   * reader would wait for it too, and the holder of that row waits for the reader.
   */
  @Test
  void anEntryHoldsNoKeyWhileItWaitsForAnEarlierOne() {
    try (Club club = new Club(Store.inMemory());
        OrderedLog log = club.store.ordered(2)) {
      List<CompletableFuture<String>> outcomes = new ArrayList<>();
      club.store.run(
          Rows.writing(club.members, 0),
          txn -> {
            actors.run("submitter", () -> submitRivals(club, log, outcomes)).join();
            actors
                .run("reader", () -> club.store.run(Rows.reading(club.members, 1), other -> {}))
                .join();
            assertThat(outcomes).noneMatch(CompletableFuture::isDone);
          });

      assertThat(outcomes.get(0).join()).isEqualTo(APPLIED);
      assertThat(outcomes.get(1).join()).startsWith("23505");
    }
  }

  @Test
  void accumulatorsOfDifferentRowsReachAUniqueSumInOrder() {
    try (Store store = Store.inMemory();
        OrderedLog log = store.ordered(2)) {
      store.execute("create table racers (id int primary key, place int unique)");
      store.execute("insert into racers values (0, 0), (1, 2)");
      Table racers = store.table("racers");
      List<CompletableFuture<String>> outcomes = new ArrayList<>();
      Actors.Work submitting =
          () -> {
            outcomes.add(submitStep(log, racers, 0, 1));
            outcomes.add(submitStep(log, racers, 1, -1));
            // Entries become ready in order, so without a chain the second would be ahead of this.
            CompletableFuture<Void> started = new CompletableFuture<>();
            log.execute(2, Rows.reading(racers, 9), txn -> started.complete(null));
            started.join();
          };

      store.run(Rows.reading(racers, 0), txn -> actors.run("submitter", submitting).join());

      assertThat(outcomes.get(0).join()).isEqualTo(APPLIED);
      assertThat(outcomes.get(1).join()).contains("racers_place_key");
    }
  }

  @Test
  void entriesThatCannotClashPassEachOther() {
    try (Club club = new Club(Store.inMemory());
        OrderedLog log = club.store.ordered(2)) {
      CompletableFuture<Void> passed = new CompletableFuture<>();
      CompletableFuture<Boolean> first = log.submit(0, club.rows(0, 0), txn -> passed.join());
      Rows others = Rows.reading(club.members, 1).accumulate(club.funds, 1).append(club.guests);

      log.execute(1, others, txn -> passed.complete(null));

      assertThat(first.join()).isTrue();
    }
  }

  private static CompletableFuture<String> submitStep(
      OrderedLog log, Table racers, int id, long step) {
    Rows rows = Rows.create().accumulate(racers, id);
    return outcomeOf(
        log.submit(id, rows, txn -> txn.accumulate(racers, id, racers.column("place"), step)));
  }

  private static void submitRivals(
      Club club, OrderedLog log, List<CompletableFuture<String>> outcomes) {
    for (int i = 0; i < 2; i++) {
      int member = i;
      Rows rows = Rows.writing(club.members, member);
      outcomes.add(outcomeOf(log.submit(i, rows, txn -> club.name(txn, member, "ann"))));
    }
  }

  private static void intrude(Club club, Random random, AtomicBoolean ended) {
    while (!ended.get()) {
      int fund = random.nextInt(3);
      Rows rows = Rows.writing(club.members, random.nextInt(MEMBERS));
      switch (random.nextInt(4)) {
        case 0 -> club.store.run(rows.read(club.funds, fund), txn -> Thread.yield());
        case 1 -> club.store.run(rows.readPrefix(club.guests), txn -> Thread.yield());
        case 2 -> club.store.run(rows.whole(club.members), txn -> Thread.yield());
        default ->
            club.store.run(
                rows.accumulate(club.funds, fund),
                txn -> txn.accumulate(club.funds, fund, club.credit, 0));
      }
    }
  }

  private static List<CompletableFuture<String>> submit(
      Club club, OrderedLog log, int seed, int first, int end) {
    return IntStream.range(first, end)
        .mapToObj(position -> Entry.at(seed, position))
        .map(each -> log.submit(each.position, each.rows(club), txn -> each.apply(club, txn)))
        .map(SerialOutcomeTest::outcomeOf)
        .toList();
  }

  private static CompletableFuture<String> outcomeOf(CompletableFuture<Boolean> entry) {
    return entry.handle(
        (ran, failure) -> failure != null ? describe(failure) : ran ? APPLIED : SKIPPED);
  }

  private static String describe(Throwable failure) {
    return ((SqlFailure) failure).sqlState() + " " + failure.getMessage();
  }

  private record Serial(List<String> outcomes, String digest) {
    static Serial of(int seed) {
      List<String> outcomes = new ArrayList<>();
      try (Club club = new Club(Store.inMemory())) {
        for (int position = 0; position < ENTRIES; position++) {
          Entry entry = Entry.at(seed, position);
          try {
            club.store.run(entry.rows(club), txn -> entry.apply(club, txn));
            outcomes.add(APPLIED);
          } catch (RuntimeException e) {
            outcomes.add(describe(e));
          }
        }
        assertThat(String.join("\n", outcomes))
            .contains(APPLIED, "members_name_key", "guests_name_key", "covered", "overflows");
        return new Serial(outcomes, club.digest());
      }
    }
  }

  private enum Kind {
    NAME,
    NAME_BY_SQL,
    LEAVE,
    SPEND,
    NAME_AND_SPEND,
    INVITE_AND_SPEND,
    PAY_IN,
    NEAR_OVERFLOW
  }

  private record Entry(int position, Kind kind, int member, String name, int fund, int amount) {
    static Entry at(int seed, int position) {
      Random random = new Random(new Random(position).nextLong() + seed);
      return new Entry(
          position,
          Kind.values()[random.nextInt(Kind.values().length)],
          random.nextInt(MEMBERS),
          "n" + (position / 20 + random.nextInt(3)),
          random.nextInt(2),
          1 + random.nextInt(9));
    }

    Rows rows(Club club) {
      return switch (kind) {
        case NAME, NAME_BY_SQL, LEAVE -> Rows.writing(club.members, member);
        case SPEND, PAY_IN -> Rows.create().accumulate(club.funds, fund);
        case NAME_AND_SPEND -> club.rows(member, fund);
        case INVITE_AND_SPEND -> Rows.create().append(club.guests).accumulate(club.funds, fund);
        case NEAR_OVERFLOW -> Rows.create().accumulate(club.funds, 2);
      };
    }

    void apply(Club club, Workspace txn) {
      if (position % 4 == 0) {
        Thread.yield();
      }
      switch (kind) {
        case NAME -> club.name(txn, member, name);
        case NAME_BY_SQL -> txn.execute("update members set name = ? where id = ?", name, member);
        case LEAVE -> txn.upsert(club.members, member).delete();
        case SPEND -> txn.accumulate(club.funds, fund, club.spent, amount);
        case NAME_AND_SPEND -> {
          club.name(txn, member, name);
          txn.accumulate(club.funds, fund, club.spent, amount);
        }
        case INVITE_AND_SPEND -> {
          txn.append(club.guests).set(club.guests.column("name"), name);
          txn.accumulate(club.funds, fund, club.spent, amount);
        }
        case PAY_IN -> txn.accumulate(club.funds, fund, club.credit, amount);
        case NEAR_OVERFLOW ->
            txn.accumulate(club.funds, 2, club.credit, (amount - 4) * (Long.MAX_VALUE / 8));
      }
    }
  }
}

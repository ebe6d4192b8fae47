package io.qcc.store.settle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.Body;
import io.qcc.store.SimulatedDisk;
import io.qcc.store.SimulatedStore;
import io.qcc.store.failure.ConstraintException;
import io.qcc.store.failure.StoreFailedException;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import io.qcc.testing.Eventually;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Neither a commit nor a refusal is reported that a power cut could undo. */
class SettlementCrashTest {
  private static final SimulatedStore DURABLE = new SimulatedStore(1 << 20, 1 << 20, false);

  @RegisterExtension final Actors actors = new Actors();
  private final SimulatedDisk disk = new SimulatedDisk();

  static IntStream seeds() {
    return IntStream.range(0, 6 * Integer.getInteger("qcc.tortureRounds", 1));
  }

  @ParameterizedTest
  @EnumSource(Way.class)
  void aRefusalWaitsUntilItsReasonIsDurable(Way way) throws IOException {
    assertThat(rivalsFailure(way, false)).isInstanceOf(ConstraintException.class);
  }

  @ParameterizedTest
  @EnumSource(Way.class)
  void aRefusalWhoseReasonIsLostIsNotReported(Way way) throws IOException {
    assertThat(rivalsFailure(way, true)).isInstanceOf(StoreFailedException.class);
  }

  /** Each commit takes a name and pays 1 into each of two funds, and all threads want each name. */
  @ParameterizedTest
  @MethodSource("seeds")
  void whatAPowerCutLeavesHasRightSumsAndNoValueTwice(int seed) throws IOException {
    Random random = new Random(seed);
    Set<String> knownTaken = ConcurrentHashMap.newKeySet();
    Club crashing = new Club(DURABLE.open(disk));
    disk.failAt(20 + random.nextInt(100), true);
    actors.runAll(4, thread -> joinUntilTheCut(crashing, thread, knownTaken));
    close(crashing);

    try (Club club = new Club(DURABLE.open(disk.afterPowerLoss(random)))) {
      List<Object> names =
          club.store.execute("select name from members").toList().stream()
              .map(row -> row.get(0))
              .toList();
      assertThat(names).doesNotHaveDuplicates().containsAll(knownTaken);
      assertThat(club.query("select credit from funds where id < 2"))
          .isEqualTo("[[%d], [%d]]", names.size(), names.size());
      for (String name : knownTaken) {
        assertThatThrownBy(() -> club.store.run(club.rows(-1, 0), t -> club.name(t, -1, name)))
            .isInstanceOf(ConstraintException.class);
      }
    }
  }

  private static void joinUntilTheCut(Club club, int thread, Set<String> knownTaken) {
    for (int i = 0; ; i++) {
      long member = 4L * i + thread;
      String name = "n" + i;
      try {
        club.store.run(
            club.rows(member, 0).accumulate(club.funds, 1),
            txn -> {
              club.name(txn, member, name);
              txn.accumulate(club.funds, thread % 2, club.credit, 1);
              txn.accumulate(club.funds, 1 - thread % 2, club.credit, 1);
            });
        knownTaken.add(name);
      } catch (ConstraintException refused) {
        knownTaken.add(name);
      } catch (StoreFailedException cut) {
        return;
      }
    }
  }

  /** Refuses a name while the commit that took it waits for the disk, and then lets that go on. */
  private Throwable rivalsFailure(Way way, boolean powerIsCut) throws IOException {
    Club club = new Club(DURABLE.open(disk));
    CompletableFuture<Void> stalled = new CompletableFuture<>();
    CompletableFuture<Void> firstIsApplied = new CompletableFuture<>();
    Body<RuntimeException> rivalsBody =
        txn -> {
          stall(stalled, powerIsCut);
          long commits = club.store.stats().commits();
          actors.run("first", () -> takeName(club)).parked();
          Eventually.until("it has committed", () -> club.store.stats().commits() > commits);
          firstIsApplied.complete(null);
          club.name(txn, 2, "ann");
        };
    try {
      Actor<Void> rival =
          actors.run("rival", () -> way.run(club.store, club.rows(2, 0), rivalsBody));
      firstIsApplied.join();
      Eventually.until("the rival is refused", () -> club.store.stats().rollbacks() > 0);
      rival.parked();
      stalled.complete(null);
      return rival.failure();
    } finally {
      stalled.complete(null);
      close(club);
    }
  }

  private void stall(CompletableFuture<Void> until, boolean powerIsCut) {
    if (powerIsCut) {
      disk.failAt(0, true);
    }
    disk.observe(until::join);
  }

  private void takeName(Club club) {
    try {
      club.store.run(club.rows(1, 0), txn -> club.name(txn, 1, "ann"));
    } catch (StoreFailedException e) {
      assertThat(disk.hasFailed()).isTrue();
    }
  }

  private void close(Club club) {
    try {
      club.close();
    } catch (StoreFailedException e) {
      assertThat(disk.hasFailed()).isTrue();
    }
  }
}

package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A run is broken at each of its operations on files, and so is the recovery that follows. */
class CrashTest {
  private static final SimulatedStore TINY = new SimulatedStore(40_000, 1 << 20, false);
  private static final int ROUNDS = Integer.getInteger("qcc.tortureRounds", 3);

  private static final List<Consumer<Store>> STEPS =
      List.of(
          store -> store.createTable(Bank.ACCOUNTS),
          store -> addToEvery(store, 7, 5_000),
          store -> addToEvery(store, 100, 9_000),
          Store::checkpoint,
          store ->
              store.run(
                  new Bank(store).rows(7), txn -> txn.get(store.table("accounts"), 7).delete()),
          store -> store.table("accounts").addColumn("name", Type.STRING),
          store -> addToEvery(store, 3, 3_000),
          store -> store.createTable(Schema.fact("other").column("x", Type.DATE)),
          store -> addToEvery(store, 11, 6_000),
          Store::checkpoint,
          store -> store.dropTable("other"),
          store -> addToEvery(store, 1_000, 9_000),
          store -> addToEvery(store, 999, 9_000));

  @ParameterizedTest(name = "power lost: {0}")
  @ValueSource(booleans = {true, false})
  void nothingAcknowledgedIsLostAndNothingIsHalfApplied(boolean powerLost) throws IOException {
    List<String> digests = digestsAfterEachStep();
    boolean broke = true;
    int nth = 0;
    for (; broke; nth++) {
      SimulatedDisk disk = new SimulatedDisk().failAt(nth, powerLost);
      int acknowledged = play(disk);
      broke = disk.hasFailed();
      List<String> allowed =
          digests.subList(acknowledged, Math.min(digests.size(), acknowledged + 2));
      for (int seed = 0; seed < Math.min(20, ROUNDS); seed++) {
        Random random = new Random(nth * 100L + seed);
        SimulatedDisk next = disk.afterPowerLoss(random).failAt(random.nextInt(16), true);
        String seen = digestOrNull(next);
        String last = digestOrNull(next.afterPowerLoss(random));

        assertThat(last).as("operation %d, seed %d", nth, seed).isIn(allowed);
        assertThat(seen).as("operation %d, seed %d", nth, seed).isIn(null, last);
      }
    }
    assertThat(nth).isGreaterThan(100);
  }

  @Test
  void whatWasShownAfterAKillSurvivesAPowerLoss() throws IOException {
    for (int nth = 0; nth < 60; nth++) {
      SimulatedDisk disk = new SimulatedDisk().failAt(nth, true);
      play(disk);
      try (Store store = TINY.open(disk.afterKill())) {
        assertThat(digestOrNull(disk.afterPowerLoss(new Random(nth))))
            .isEqualTo(Bank.digest(store));
      }
    }
  }

  @Test
  void aDiskThatDoesNotFlushIsCaught() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    try (Bank bank = new Bank(TINY.open(disk))) {
      disk.ignoreFlushesOf("qcc.log");
      bank.add(1, 10);

      assertThat(
              new Random(1)
                  .longs(20)
                  .mapToObj(seed -> digestOrNull(disk.afterPowerLoss(new Random(seed)))))
          .anyMatch(digest -> !digest.equals(Bank.digest(bank.store)));
    }
  }

  /** Returns how many steps were acknowledged. */
  private static int play(SimulatedDisk disk) {
    int done = 0;
    try (Store store = TINY.open(disk)) {
      try {
        for (; done < STEPS.size(); done++) {
          STEPS.get(done).accept(store);
        }
      } catch (UncheckedIOException failure) {
        assertThatThrownBy(() -> store.run(Rows.create(), txn -> {}))
            .hasMessageContaining(SimulatedDisk.FAILURE);
      }
    } catch (IOException | UncheckedIOException failure) {
      assertThat(failure).hasMessageContaining(SimulatedDisk.FAILURE);
    }
    return done;
  }

  private static String digestOrNull(SimulatedDisk disk) {
    String digest = null;
    try (Store store = TINY.open(disk)) {
      digest = Bank.digest(store);
    } catch (IOException | UncheckedIOException failure) {
      assertThat(failure).hasMessageContaining(SimulatedDisk.FAILURE);
    }
    return digest;
  }

  private static List<String> digestsAfterEachStep() {
    try (Store store = Store.inMemory()) {
      List<String> digests = new ArrayList<>(List.of(Bank.digest(store)));
      for (Consumer<Store> step : STEPS) {
        step.accept(store);
        digests.add(Bank.digest(store));
      }
      return digests;
    }
  }

  private static void addToEvery(Store store, int stride, int end) {
    Bank bank = new Bank(store);
    Object[] ids = LongStream.iterate(0, id -> id < end, id -> id + stride).boxed().toArray();
    store.run(
        bank.rows(ids), txn -> Stream.of(ids).forEach(id -> bank.add(txn, (Long) id, stride)));
  }
}

package io.qcc.store.crash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.SimulatedDisk;
import io.qcc.store.SimulatedStore;
import io.qcc.store.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A backup is broken at each of its operations on files. */
class BackupCrashTest {
  /** After these, the store has an index, a view, and writes that are only in its log. */
  private static final int STEPS = 9;

  private static final int ROUNDS = Math.min(20, Seeds.ROUNDS);

  @TempDir Path folder;
  private final SimulatedDisk original = new SimulatedDisk();
  private final Contents whole = Script.states().get(STEPS);
  private Store store;

  @BeforeEach
  void fill() throws IOException {
    store = Sweep.CRAMPED.open(original);
    Script.run(store, 0, STEPS);
  }

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void oneThatReturnedSurvivesAPowerLoss() throws IOException {
    verifyFinished(new SimulatedDisk());
  }

  @ParameterizedTest
  @ValueSource(strings = {"qcc.log", "qcc.pages", "qcc.checkpoint", SimulatedDisk.FOLDER})
  void aDiskThatDoesNotFlushIsCaught(String file) {
    assertThatThrownBy(() -> verifyFinished(new SimulatedDisk().ignoreFlushesOf(file)))
        .isInstanceOf(AssertionError.class);
  }

  @ParameterizedTest(name = "power lost: {0}")
  @ValueSource(booleans = {true, false})
  void oneThatWasCutShortIsWholeOrRefused(boolean powerLost) throws IOException {
    for (int nth = 0, all = operationsOfABackup(); nth < all; nth++) {
      SimulatedDisk target = failedBackup(nth, powerLost);

      assertThat(read(target)).as("operation %d", nth).isIn(Optional.empty(), Optional.of(whole));
      for (int seed = 0; seed < ROUNDS; seed++) {
        assertThat(read(target.afterPowerLoss(Seeds.random(nth * 100L + seed))))
            .as("operation %d, seed %d", nth, seed)
            .isIn(Optional.empty(), Optional.of(whole));
      }
    }
  }

  @Test
  void oneThatFailedCanBeRepeatedAndHarmsNothing() throws IOException {
    for (int nth = 0, all = operationsOfABackup(); nth < all; nth++) {
      SimulatedDisk target = failedBackup(nth, false);
      SimulatedStore.backUp(store, target);

      assertThat(read(target)).as("operation %d", nth).contains(whole);
    }
    Script.run(store, STEPS, STEPS + 2);
    assertThat(read(original.afterPowerLoss(new Random(0))))
        .contains(Script.states().get(STEPS + 2));
  }

  private void verifyFinished(SimulatedDisk target) throws IOException {
    SimulatedStore.backUp(store, target);
    for (int seed = 0; seed < 5 * ROUNDS; seed++) {
      assertThat(read(target.afterPowerLoss(Seeds.random(seed))))
          .as("seed %d", seed)
          .contains(whole);
    }
  }

  private SimulatedDisk failedBackup(int nth, boolean powerLost) {
    SimulatedDisk target = new SimulatedDisk().failAt(nth, powerLost);
    assertThatThrownBy(() -> SimulatedStore.backUp(store, target), "operation %d", nth)
        .hasMessageContaining(SimulatedDisk.FAILURE);
    return target;
  }

  private int operationsOfABackup() throws IOException {
    AtomicInteger operations = new AtomicInteger();
    SimulatedStore.backUp(store, new SimulatedDisk().observe(operations::incrementAndGet));
    assertThat(operations).hasValueGreaterThan(20);
    return operations.get();
  }

  /** The files go to a real folder, since the exported API decides whether they are a store. */
  private Optional<Contents> read(SimulatedDisk disk) throws IOException {
    Path copy = Files.createTempDirectory(folder, "backup");
    for (String name : disk.list()) {
      Files.write(copy.resolve(name), disk.get(name));
    }
    return Backups.read(copy, Contents::of);
  }
}

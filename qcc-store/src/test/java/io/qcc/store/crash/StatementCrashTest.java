package io.qcc.store.crash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.SimulatedDisk;
import io.qcc.store.Store;
import java.io.IOException;
import java.util.Arrays;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** SQL writes, DDL and loads are all or nothing, and durable once they return. */
class StatementCrashTest {
  private static final int STEPS = Script.STEPS.size();

  @Test
  void eachStepLeavesANewStateByTheRouteThatItNames() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    try (Store store = Sweep.CRAMPED.open(disk)) {
      long readToOpen = disk.bytesRead();
      for (Step step : Script.STEPS) {
        byte[] before = disk.get("qcc.checkpoint");
        step.action().run(store);
        boolean logged = Arrays.equals(before, disk.get("qcc.checkpoint"));

        assertThat(logged ? Step.Route.LOG : Step.Route.CHECKPOINT)
            .as(step.name())
            .isEqualTo(step.route());
      }
      assertThat(disk.bytesRead()).as("evicted pages are read back").isGreaterThan(readToOpen);
    }
    assertThat(Script.states()).doesNotHaveDuplicates();
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource(Seeds.ALL)
  void aPowerLossLeavesAStepWholeOrAbsent(long seed) throws IOException {
    assertThat(new Sweep(seed, 12).losePower(new SimulatedDisk())).isGreaterThan(2 * STEPS);
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource(Seeds.ALL)
  void aPowerLossInRecoveryLosesNothing(long seed) throws IOException {
    assertThat(new Sweep(seed, 12).losePowerInRecovery()).isGreaterThan(STEPS / 2);
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource(Seeds.ALL)
  void aFailureIsReportedAndLeavesAStepWholeOrAbsent(long seed) throws IOException {
    assertThat(new Sweep(seed, 50).fail()).isGreaterThan(STEPS / 2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"qcc.log", "qcc.pages", "qcc.checkpoint", SimulatedDisk.FOLDER})
  void aDiskThatDoesNotFlushIsCaught(String file) {
    SimulatedDisk disk = new SimulatedDisk().ignoreFlushesOf(file);

    assertThatThrownBy(() -> new Sweep(0, 12).losePower(disk))
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("seed 0, step");
  }

  @Nested
  @Tag("slow")
  @Timeout(600)
  class AtEveryOperation {
    private final Sweep sweep = new Sweep(Seeds.SLOW, 1);

    @Test
    void aPowerLoss() throws IOException {
      assertThat(sweep.losePower(new SimulatedDisk())).isGreaterThan(10 * STEPS);
    }

    @Test
    void aPowerLossInRecovery() throws IOException {
      assertThat(sweep.losePowerInRecovery()).isGreaterThan(5 * STEPS);
    }

    @Test
    void aFailure() throws IOException {
      assertThat(sweep.fail()).isGreaterThan(10 * STEPS);
    }
  }
}

package io.qcc.sim.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.testing.ChildJvm;
import java.io.BufferedReader;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real processes, killed with no warning. */
class KillTest {
  @TempDir Path folder;

  @Test
  void everyAcknowledgedTransferSurvives() throws Exception {
    long acknowledged = 0;
    for (int round = 0; round < Math.min(30, Integer.getInteger("qcc.tortureRounds", 3)); round++) {
      String[] args =
          ("sim 8 50 --workload transfer --seconds 100 --progress --db " + folder).split(" ");
      Process process = ChildJvm.command(List.of(), Main.class, args).start();
      try (BufferedReader lines = process.errorReader()) {
        long committed = 0;
        while (committed < 500L * (round + 1)) {
          committed = Long.parseLong(lines.readLine().substring("committed ".length()));
        }
        acknowledged += committed;
      } finally {
        process.destroyForcibly().waitFor();
      }

      assertThat(Cli.run("check " + folder).out()).contains("intact");
      try (Store store = Store.open(folder);
          Snapshot snapshot = store.snapshot()) {
        assertThat(snapshot.rowCount(store.table("transfers")))
            .isGreaterThanOrEqualTo(acknowledged);
      }
    }
    JsonObject report =
        Cli.run("sim 2 50 --workload transfer --txns 9 --json --db " + folder).json();
    assertThat(report.get("valid").getAsBoolean()).isTrue();
  }

  @Test
  void checkCreatesNothingWhereThereIsNoStore() {
    Cli.run("check " + folder).assertRefused(1, "no store");
    assertThat(folder).isEmptyDirectory();
  }
}

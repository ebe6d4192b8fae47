package io.qcc.sim.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.qcc.testing.ChildJvm;
import java.io.BufferedReader;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code qcc sim --cluster}, as a process with a temporary folder of its own. */
@Tag("slow")
class ClusterSimTest {
  @TempDir Path temporary;

  @Test
  void leadersAreKilledAndNoTransferIsLostOrRepeated() throws Exception {
    String out = ChildJvm.run(sim("--cluster 3 --kill-every 1 --seconds 6 --json")).cleanOutput();
    JsonObject report = JsonParser.parseString(out).getAsJsonObject();
    assertThat(report.get("valid").getAsBoolean()).as(out).isTrue();
    assertThat(report.get("committed").getAsLong()).as(out).isPositive();
    assertThat(report.getAsJsonArray("pauseSeconds").size())
        .isBetween(report.get("kills").getAsInt() - 1, report.get("kills").getAsInt());
    assertThat(report.get("kills").getAsInt()).as(out).isPositive();
    assertThat(temporary).isEmptyDirectory();
  }

  @Test
  void aSignalLeavesNoProcessAndNoFile() throws Exception {
    Process sim = sim("--cluster 1 --seconds 1000 --progress").start();
    try (BufferedReader progress = sim.errorReader()) {
      List<ProcessHandle> nodes = nodesOnceRunning(sim, progress);
      assertThat(temporary).isNotEmptyDirectory();
      sim.toHandle().destroy();
      sim.waitFor();
      assertThat(nodes).noneMatch(ProcessHandle::isAlive);
      assertThat(temporary).isEmptyDirectory();
    } finally {
      sim.destroyForcibly();
    }
  }

  private static List<ProcessHandle> nodesOnceRunning(Process sim, BufferedReader progress)
      throws Exception {
    assertThat(progress.lines().filter(line -> !line.equals("committed 0")).findFirst())
        .hasValueSatisfying(line -> assertThat(line).startsWith("committed"));
    List<ProcessHandle> nodes = sim.children().toList();
    assertThat(nodes).hasSize(1);
    return nodes;
  }

  private ProcessBuilder sim(String options) {
    return ChildJvm.command(
        List.of("-Djava.io.tmpdir=" + temporary),
        Main.class,
        ("sim 4 20 --workload transfer --warmup 0 " + options).split(" "));
  }
}

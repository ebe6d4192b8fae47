package io.qcc.sim.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.cluster.ClusterClient;
import io.qcc.cluster.ClusterNode;
import io.qcc.sim.cluster.Bank;
import io.qcc.store.ProcedureCall;
import io.qcc.testing.ChildJvm;
import io.qcc.testing.Eventually;
import io.qcc.testing.Loopback;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class NodeCommandTest {
  @TempDir Path folder;

  @Test
  void aNodeThatLacksAProcedureSaysSoAndExits() throws Exception {
    InetSocketAddress first = Loopback.freeAddress();
    InetSocketAddress second = Loopback.freeAddress();
    String peers = "a=127.0.0.1:" + first.getPort() + ",b=127.0.0.1:" + second.getPort();
    String[] args = {
      "node", folder.resolve("b").toString(), "--id", "b", "--peers", peers, "--join"
    };
    Process lacking = ChildJvm.command(List.of(), Main.class, args).start();
    try (ClusterNode leader =
            ClusterNode.builder(folder.resolve("a"), "a", Map.of("a", first))
                .procedures(Bank.procedures())
                .start();
        ClusterClient client = ClusterClient.builder(List.of(first)).connect()) {
      assertThat(lacking.inputReader().readLine()).isEqualTo("ready");
      client.execute(
          "create table accounts (id bigint primary key, balance bigint, transfers bigint)");
      client.addNode("b", second);
      client.call(ProcedureCall.of("open", 1, 0, 1));

      assertThat(lacking.errorReader().lines())
          .singleElement()
          .asString()
          .startsWith("qcc: Node b has stopped: ")
          .contains("open", "lacks");
      assertThat(lacking.waitFor()).isOne();
    } finally {
      lacking.destroyForcibly().waitFor();
    }
  }

  @Test
  @SuppressWarnings("try") // The node is reached through its address.
  void aNodeThatHasAppliedNothingHasNoPosition() throws IOException {
    InetSocketAddress first = Loopback.freeAddress();
    Map<String, InetSocketAddress> peers = Map.of("a", first, "b", Loopback.freeAddress());
    String status = "status qcc://127.0.0.1:" + first.getPort() + " --timeout 1";
    try (ClusterNode lonely = ClusterNode.builder(folder, "a", peers).start()) {
      Eventually.until(
          "the node answers in time",
          () -> {
            String reports = Cli.run(status).out() + Cli.run(status + " --json").out();
            assertThat(reports).doesNotContain("-1");
            return reports.contains("follower ") && reports.contains("\"follower\"");
          });
    }
  }
}

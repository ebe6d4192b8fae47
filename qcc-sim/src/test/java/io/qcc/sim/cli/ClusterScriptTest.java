package io.qcc.sim.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.cluster.ClusterNode;
import io.qcc.testing.Loopback;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A script does on a cluster what it does on a store, though the cluster keeps nothing open. */
@Tag("slow")
class ClusterScriptTest {
  @TempDir Path folder;

  @Test
  @SuppressWarnings("try") // The node is reached through its address.
  void theStatementsAfterABeginRunTogetherAtCommit() throws Exception {
    InetSocketAddress address = Loopback.freeAddress();
    String cluster = "qcc://127.0.0.1:" + address.getPort();
    try (ClusterNode node =
        ClusterNode.builder(folder.resolve("a"), "a", Map.of("a", address)).start()) {
      String script =
          """
          create table t (a int primary key);
          begin; insert into t values (1); select sum(a) from t; commit;
          begin; commit;
          select count(*) from t;
          """;
      assertThat(shell(cluster, script).cleanOutput())
          .isEqualTo(shell(folder.resolve("db").toString(), script).cleanOutput());

      shell(cluster, "begin; insert into t values (3); insert into t values (1);\ncommit")
          .assertRefused(1, "line 2");
      String undone = "begin; insert into t values (2); rollback; select a from t";
      assertThat(shell(cluster, undone).cleanOutput()).isEqualTo("a\n1\n");
      assertThat(shell(cluster, "begin;.describe t\nrollback;.stats").cleanOutput())
          .contains("INTEGER", "leader");

      shell(cluster, "begin; drop table t").assertRefused(1, "before BEGIN");
      shell(cluster, "begin;" + ("select '" + "x".repeat(100_000) + "';").repeat(11))
          .assertRefused(1, "1 MiB", "rolled back");
      shell(cluster, ".waits").assertRefused(1, "not on a cluster");
      shell(cluster, ".load t.csv").assertRefused(1, "into a cluster");
    }
  }

  private static Cli shell(String place, String script) {
    return Cli.fed(script, "shell", place, "--format=csv");
  }
}

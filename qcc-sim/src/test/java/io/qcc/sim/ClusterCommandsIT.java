package io.qcc.sim;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.qcc.testing.ChildJvm;
import io.qcc.testing.Loopback;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands of a cluster, run from the finished qcc.jar. None may print a warning. */
class ClusterCommandsIT {
  @TempDir Path folder;
  private final List<Process> nodes = new ArrayList<>();

  @AfterEach
  void killNodes() throws InterruptedException {
    for (Process node : nodes) {
      node.destroyForcibly().waitFor();
    }
  }

  @Test
  void theDataMovesToANewMemberWhileTheCommandsKeepQuiet() throws Exception {
    String first = freeEndpoint();
    Process a = start("a", "--peers", "a=" + first);
    run("query", "qcc://" + first, "create table t as select 42 as n").cleanOutput();
    ChildJvm mistake = run("query", "qcc://" + first, "select * from nowhere");
    assertThat(mistake.err().lines()).singleElement().asString().contains("qcc: ", "nowhere");
    assertThat(mistake.exitCode()).isOne();

    String second = freeEndpoint();
    Process b = start("b", "--peers", "a=" + first + ",b=" + second, "--join");
    run("member", "add", "qcc://" + first, "b=" + second).cleanOutput();
    List<JsonObject> both = status(first);
    assertThat(both).extracting(node -> node.get("id").getAsString()).containsOnly("a", "b");
    assertThat(both)
        .extracting(node -> node.get("role").getAsString())
        .containsOnly("leader", "follower");
    assertThat(both.get(0).get("digest").getAsString())
        .isEqualTo(both.get(1).get("digest").getAsString());

    run("snapshot", "qcc://" + first).cleanOutput();
    assertThat(folder.resolve("b")).isDirectoryRecursivelyContaining("glob:**/sm/*_*");

    assertThat(run("member", "remove", "qcc://" + first, "typo").exitCode()).isOne();
    run("member", "remove", "qcc://" + first + "," + second, "a").cleanOutput();
    a.destroyForcibly().waitFor();
    assertThat(run("query", "qcc://" + second, "select n from t", "--format", "csv").cleanOutput())
        .containsSubsequence("n", "42");

    b.toHandle().destroy();
    assertThat(b.errorReader().lines()).isEmpty();
    assertThat(b.waitFor()).as("the code after SIGTERM").isEqualTo(143);
  }

  @Test
  void withTlsTheCommandAndTheDriverNeedACertificate() throws Exception {
    SelfSigned tls = SelfSigned.in(folder);
    String endpoint = freeEndpoint();
    List<String> options = new ArrayList<>(tls.flags());
    options.add("--peers=a=" + endpoint);
    start("a", options.toArray(String[]::new));

    ProcessBuilder status = command("status", "qcc://" + endpoint);
    status.command().addAll(tls.flags());
    assertThat(ChildJvm.run(status).cleanOutput())
        .containsSubsequence("leader", endpoint, "digest");
    try (Connection connection =
        DriverManager.getConnection("jdbc:qcc://" + endpoint + tls.properties())) {
      assertThat(connection.isValid(0)).isTrue();
    }
    ChildJvm plain = run("query", "qcc://" + endpoint, "select 1", "--timeout", "1");
    assertThat(plain.err().lines()).singleElement().asString().startsWith("qcc: ");
    assertThat(plain.exitCode()).isOne();
  }

  @Test
  void aNodeWhosePortIsTakenSaysSo() throws Exception {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
      String peers = "a=127.0.0.1:" + taken.getLocalPort();
      ChildJvm node = run("node", folder.toString(), "--id", "a", "--peers", peers);
      assertThat(node.err().lines()).singleElement().asString().contains("" + taken.getLocalPort());
      assertThat(node.out()).isEmpty();
      assertThat(node.exitCode()).isOne();
    }
  }

  @Test
  void otherCommandsLoadNothingOfRatis() throws Exception {
    for (String line : List.of("--help", "sim 1 9 --txns 9 --warmup 0")) {
      ProcessBuilder command = command(line.split(" "));
      command.command().add(1, "-verbose:class");
      assertThat(ChildJvm.run(command).cleanOutput())
          .contains("io.qcc.sim.cli.Main")
          .doesNotContain("org.apache.ratis", "org.slf4j");
    }
  }

  private Process start(String id, String... options) throws IOException {
    ProcessBuilder command = command("node", folder.resolve(id).toString(), "--id", id);
    command.command().addAll(List.of(options));
    Process node = command.start();
    nodes.add(node);
    assertThat(node.inputReader().readLine()).isEqualTo("ready");
    return node;
  }

  private List<JsonObject> status(String endpoint) throws Exception {
    String report = run("status", "qcc://" + endpoint, "--json").cleanOutput();
    return JsonParser.parseString(report)
        .getAsJsonObject()
        .getAsJsonArray("nodes")
        .asList()
        .stream()
        .map(JsonElement::getAsJsonObject)
        .toList();
  }

  private ChildJvm run(String... args) throws Exception {
    return ChildJvm.run(command(args));
  }

  private ProcessBuilder command(String... args) {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    ProcessBuilder command = new ProcessBuilder(java, "-jar", "target/qcc.jar");
    command.command().addAll(List.of(args));
    command.environment().remove("JAVA_TOOL_OPTIONS"); // The JVM would echo it to standard error.
    return command;
  }

  private static String freeEndpoint() throws IOException {
    return "127.0.0.1:" + Loopback.freeAddress().getPort();
  }
}

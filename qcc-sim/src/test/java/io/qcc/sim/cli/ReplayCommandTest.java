package io.qcc.sim.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.qcc.api.OrderedExecutor;
import io.qcc.api.Scheduler;
import io.qcc.testing.ChildJvm;
import io.qcc.testing.SharedData;
import java.io.IOException;
import java.io.PrintWriter;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReplayCommandTest {
  private static final Path ETHEREUM = SharedData.ROOT.resolve("eth-transactions/transactions.csv");

  @TempDir Path folder;

  @Test
  void aRealTraceHasItsKnownShapeAndOneDigest() {
    assumeTrue(Files.exists(ETHEREUM));
    Set<String> digests = new HashSet<>();
    for (int workers : new int[] {1, 2, 7}) {
      JsonObject report = replay(ETHEREUM, "--write from_address,to_address --workers " + workers);

      assertThat(figures(report)).containsExactly(19_999L, 10_905L, 4_710L);
      assertThat(report.getAsJsonArray("hottestKeys").get(0).toString()).contains("0x61c8", "2126");
      digests.add(report.get("digest").getAsString());
    }
    assertThat(digests).hasSize(1);
  }

  @Test
  void readersShareGroupsMergeAndAnEmptyCellIsNoKey() throws IOException {
    Path trace = write("txn,W,R\n1,a,\n2,b,a\n2,c,a\n3,d,a\n1,a,\n4,,\n");

    assertThat(figures(replay(trace, "--write w --read r"))).containsExactly(6L, 4L, 3L);
    assertThat(figures(replay(trace, "--write w --read r --group-by txn")))
        .containsExactly(5L, 4L, 3L);
    assertThat(figures(replay(trace, "--write w,r"))).containsExactly(6L, 4L, 5L);
  }

  @Test
  void theDigestFollowsTheOrderAndNotTheWork() throws IOException {
    String options = "--write a,b";
    Object digest = replay(write("a,b\nx,y\nx,z\ny,z\n"), options).get("digest");

    assertThat(replay(write("a,b\nx,y\nx,z\ny,z\n"), options + " --work-us 3").get("digest"))
        .isEqualTo(digest);
    assertThat(replay(write("a,b\nx,y\ny,z\nx,z\n"), options).get("digest")).isNotEqualTo(digest);
  }

  @Test
  void theFirstTransactionThatDiffersIsNamed() throws IOException {
    Path trace = write("key\na\n\nb\nb\n");

    Cli result = Cli.run(ReplayCommandTest::reversing, false, "replay", "" + trace, "--write=key");

    assertThat(result.exitCode()).isOne();
    assertThat(result.out()).contains("INVALID", "transaction 2, on line 4");
  }

  @Test
  void aTimelineHasAnEventForEachTransaction() throws IOException {
    Path timeline = folder.resolve("timeline.json");
    replay(write("key\na\n\"\"\"b\"\nb\n"), "--write key --timeline " + timeline);

    JsonObject json = JsonParser.parseString(Files.readString(timeline)).getAsJsonObject();
    assertThat(json.getAsJsonArray("traceEvents"))
        .map(event -> event.getAsJsonObject())
        .filteredOn(event -> event.get("ph").getAsString().equals("X"))
        .hasSize(3)
        .allMatch(
            event -> event.get("ts").getAsDouble() > 0 && event.has("dur") && event.has("tid"));
  }

  @Test
  void mistakesAreNamedAndDestroyNothing() throws IOException {
    Path trace = write("payer,payee\na,b\nc\n");
    String command = "replay " + trace + " --write ";

    Cli.run(command + ",").assertRefused(2, "--write");
    Cli.run(command + "payor").assertRefused(2, "'payor'", "payer, payee");
    Cli.run(command + "payer --timeline " + trace).assertRefused(2, "overwrite");
    Cli.run(command + "payer --timeline " + folder + "/out").assertRefused(1, "line 3");
    Cli.run("replay " + folder + "/none --write a").assertRefused(1, "does not exist");
    assertThat(folder.toFile().list()).containsExactly("trace.csv");
  }

  @Test
  void aLongTraceIsStreamed() throws Exception {
    Path trace = folder.resolve("long.csv");
    try (PrintWriter out = new PrintWriter(Files.newBufferedWriter(trace))) {
      IntStream.rangeClosed(0, 3_000_000).forEach(row -> out.println("k" + row % 100));
    }

    assertThat(
            ChildJvm.run(List.of("-Xmx64m"), Main.class, "replay", "" + trace, "--write=k0")
                .cleanOutput())
        .contains("valid", "3,000,000 on 100 distinct keys", "30,000");
  }

  private Path write(String text) throws IOException {
    return Files.writeString(folder.resolve("trace.csv"), text);
  }

  private static JsonObject replay(Path trace, String options) {
    return Cli.run("replay " + trace + " --json " + options).json();
  }

  private static Stream<Long> figures(JsonObject report) {
    return Stream.of("transactions", "distinctKeys", "longestChain")
        .map(name -> report.get(name).getAsLong());
  }

  /** Runs three tasks backwards. */
  static Scheduler reversing() {
    Deque<Runnable> tasks = new ArrayDeque<>();
    return (Scheduler)
        Proxy.newProxyInstance(
            Scheduler.class.getClassLoader(),
            new Class<?>[] {Scheduler.class, OrderedExecutor.class},
            (proxy, method, args) -> {
              if (method.getName().equals("execute")) {
                tasks.push((Runnable) args[1]);
                tasks.stream().filter(task -> tasks.size() == 3).forEach(Runnable::run);
              }
              return proxy;
            });
  }
}

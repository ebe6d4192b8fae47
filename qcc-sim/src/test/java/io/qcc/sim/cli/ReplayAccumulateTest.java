package io.qcc.sim.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import io.qcc.api.Keys;
import io.qcc.api.OrderedExecutor;
import io.qcc.api.Scheduler;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The flag {@code --accumulate} of {@code qcc replay}. */
class ReplayAccumulateTest {
  private static final String COLUMNS = "--write w --read r --accumulate a";

  @TempDir Path folder;

  /** A row is its cells in the columns w, r and a. */
  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      value = {
        "accumulators share             | ,,x ,,x ,,x                 | 1 | 3",
        "they exclude a reader          | ,,x ,,x ,x, ,,x             | 3 | 4",
        "they exclude a writer          | x,, ,,x ,,x x,,             | 3 | 4",
        "a group follows a group        | ,x, ,x, ,,x ,,x ,x, ,x, ,,x | 4 | 5",
        "read and accumulate is a write | ,x,x ,x,x ,,x ,,x           | 3 | 4",
        "the slowest member counts      | y,, y,, y,,x ,,x ,x,        | 4 | 5",
      })
  void theChainFollowsTheRule(String name, String rows, long chain, long ifWritten)
      throws IOException {
    JsonObject report = replay(write(rows), COLUMNS);

    assertThat(report.get("longestChain").getAsLong()).isEqualTo(chain);
    assertThat(report.get("longestChainIfWritten").getAsLong()).isEqualTo(ifWritten);
  }

  static LongStream seeds() {
    return LongStream.range(0, 20);
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void everyFigureIsThatOfComparingAllPairs(long seed) throws IOException {
    RandomTrace trace = new RandomTrace(new Random(seed));
    Path file = Files.writeString(folder.resolve("trace.csv"), trace.csv());
    String options = "--write w --read r --accumulate a1,a2 --group-by txn --workers ";

    JsonObject report = replay(file, options + 4);

    assertThat(List.of("transactions", "distinctKeys", "longestChain", "longestChainIfWritten"))
        .as("seed %d", seed)
        .map(name -> report.get(name).getAsInt())
        .containsExactly(trace.size(), trace.distinctKeys(), trace.chain(true), trace.chain(false));
    assertThat(report.get("possibleSpeedUp").getAsDouble())
        .isEqualTo((double) trace.size() / trace.chain(true));
    assertThat(report.get("possibleSpeedUpIfWritten").getAsDouble())
        .isEqualTo((double) trace.size() / trace.chain(false));
    assertThat(report.getAsJsonArray("hottestKeys"))
        .map(hot -> hot.getAsJsonObject())
        .allMatch(
            hot -> hot.get("transactions").getAsInt() == trace.uses(hot.get("key").getAsString()));
    assertThat(replay(file, options + 1).get("digest")).isEqualTo(report.get("digest"));
  }

  @Test
  void noAdditionIsLostAndTheChainGoesOnAcrossBatches() throws IOException {
    Path trace = write(",x, " + ",,x ".repeat(140_000) + ",x,");

    JsonObject report = replay(trace, COLUMNS + " --workers 4");

    assertThat(report.get("longestChain").getAsLong()).isEqualTo(3);
    assertThat(report.get("longestChainIfWritten").getAsLong()).isEqualTo(140_002);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {",,x ,,x ,,x | 0", ",,x ,,x ,x, | 1", "x,, ,,x ,,x | 1", ",x,x ,,x ,,y | 1"})
  void onlyAccumulatorsMayChangePlaces(String rows, int exitCode) throws IOException {
    String[] args = ("replay " + write(rows) + " " + COLUMNS).split(" ");

    assertThat(Cli.run(ReplayCommandTest::reversing, false, args).exitCode()).isEqualTo(exitCode);
  }

  @Test
  void theExecutorIsToldOfEachMode() throws IOException {
    List<String> modes = new ArrayList<>();
    String[] args = ("replay " + write("x,y,z ,z,z z,,z") + " " + COLUMNS).split(" ");

    Cli.run(() -> noting(modes), false, args);

    assertThat(modes).containsExactly("write", "read", "accumulate", "write", "write");
  }

  @Test
  void theReportShowsTheGainOnlyWithTheFlag() throws IOException {
    Path trace = write("p,,x q,,x p,,x q,,x");

    assertThat(Cli.run("replay " + trace + " --write w --accumulate a").out())
        .containsSubsequence(
            "2, which allows a speed-up of 2.00x",
            "4 and 1.00x if the accumulated keys were written");
    assertThat(Cli.run("replay " + trace + " --write w,a").out()).doesNotContain("accumulated");
    assertThat(replay(trace, "--write w,a").has("longestChainIfWritten")).isFalse();
    assertThat(replay(trace, "--accumulate w,a").get("longestChain").getAsLong()).isOne();
  }

  @ParameterizedTest
  @CsvSource({"--write", "--read"})
  void aColumnThatIsNamedTwiceIsWrittenWithANote(String flag) throws IOException {
    Cli result = Cli.run("replay " + write(",,x ,,x") + " --accumulate a " + flag + " A");

    assertThat(result.exitCode()).isZero();
    assertThat(result.out()).contains("2, which allows");
    assertThat(result.err().lines()).singleElement().asString().contains("'a'", flag, "written");
  }

  @Test
  void mistakesAreNamed() throws IOException {
    String command = "replay " + write("x,y,z");

    Cli.run(command + " --write w --accumulate fee").assertRefused(2, "'fee'", "w, r, a");
    Cli.run(command + " --write w --accumulate ,").assertRefused(2, "--accumulate needs");
    Cli.run(command + " --write , --accumulate a").assertRefused(2, "--write needs");
    Cli.run(command + " --write w --accumulate").assertRefused(2, "--accumulate");
    Cli.run(command + " --read r").assertRefused(2, "--write or --accumulate");
  }

  private Path write(String rows) throws IOException {
    return Files.writeString(folder.resolve("trace.csv"), "w,r,a\n" + rows.replace(' ', '\n'));
  }

  /** Fails unless the run equals the serial one. */
  private static JsonObject replay(Path trace, String options) {
    return Cli.run("replay " + trace + " --json " + options).json();
  }

  /** Runs each task at once, and notes the modes of its keys. */
  private static Scheduler noting(List<String> modes) {
    return (Scheduler)
        Proxy.newProxyInstance(
            Scheduler.class.getClassLoader(),
            new Class<?>[] {Scheduler.class, OrderedExecutor.class},
            (proxy, method, args) -> {
              if (method.getName().equals("execute")) {
                Keys keys = (Keys) args[0];
                IntStream.range(0, keys.size()).forEach(i -> modes.add(modeAt(keys, i)));
                ((Runnable) args[1]).run();
              }
              return proxy;
            });
  }

  private static String modeAt(Keys keys, int position) {
    if (keys.isWriteAt(position)) {
      return "write";
    }
    return keys.isAccumulateAt(position) ? "accumulate" : "read";
  }
}

package io.qcc.sim.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Every command, flag, exit code and JSON field of a release still works. A release adds scripts
 * for what is new in it, and those of earlier releases never change.
 */
class ReleasedCommandsTest {
  private static final Path SCRIPTS = Path.of("src/test/resources/released-commands");

  @TempDir Path folder;

  static Stream<Path> scripts() throws IOException {
    return Files.list(SCRIPTS).filter(Files::isRegularFile).sorted();
  }

  static Stream<Path> clusterScripts() throws IOException {
    return Files.list(SCRIPTS.resolve("cluster")).sorted();
  }

  @ParameterizedTest
  @MethodSource("scripts")
  void whatWasReleasedStillWorks(Path script) throws Exception {
    new CommandScript(folder).run(script);
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource("clusterScripts")
  void whatWasReleasedStillWorksOnACluster(Path script) throws Exception {
    new CommandScript(folder).run(script);
  }

  @Test
  void virtualThreadsRunWhereTheJdkHasThem() {
    Cli result = Cli.run("sim --virtual 2 10 --txns 5 --warmup 0 --json");

    if (Runtime.version().feature() >= 21) {
      assertThat(result.json().get("committed").getAsInt()).isEqualTo(10);
    } else {
      result.assertRefused(2, "--virtual needs Java 21");
    }
  }
}

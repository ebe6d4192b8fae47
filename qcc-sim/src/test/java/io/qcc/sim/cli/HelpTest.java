package io.qcc.sim.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HelpTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "sim",
        "replay",
        "load",
        "query",
        "shell",
        "backup",
        "check",
        "node",
        "status",
        "member",
        "snapshot",
        "completion"
      })
  void eachCommandHasAnExampleAndIsCompleted(String command) {
    assertThat(Cli.run(command + " --help").out())
        .containsSubsequence("Example:", "qcc " + command);
    assertThat(Cli.run("--help").out()).containsPattern("(?m)^  " + command + " +[A-Z]");
    assertThat(Cli.run("completion").out()).contains("_picocli_qcc_" + command);
  }
}

package io.qcc.sim.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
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

  @Test
  void aMistypedCommandGetsASuggestion() {
    Cli.run("qurey x").assertRefused(2, "Did you mean 'query'?");
    Cli.run("member remvoe").assertRefused(2, "Did you mean 'remove'?");
    assertThat(Cli.run("check a b").err()).contains("'b'").doesNotContain("Did you mean");
  }

  @Test
  void aQueryWithNoStoreSaysWhatComesFirst() {
    Cli.fed("", "query", "select 1").assertRefused(1, "standard input", "the store first");
  }
}

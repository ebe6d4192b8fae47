package io.qcc.sim.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.qcc.api.Scheduler;
import io.qcc.engine.Qcc;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.function.Supplier;

/** The outcome of the command, run in this JVM. */
record Cli(int exitCode, String out, String err) {
  static Cli run(String line) {
    return run(Qcc::create, false, line.split(" "));
  }

  static Cli run(Supplier<Scheduler> schedulers, boolean terminal, String... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    Console console = new Console(new PrintWriter(out), new PrintWriter(err), terminal, terminal);
    int exitCode = Main.execute(console, schedulers, args);
    return new Cli(exitCode, out.toString(), err.toString());
  }

  /** Runs a command that finds a text on its standard input. */
  static Cli fed(String input, String... args) {
    InputStream standard = System.in;
    System.setIn(new ByteArrayInputStream(input.getBytes(UTF_8)));
    try {
      return run(Qcc::create, false, args);
    } finally {
      System.setIn(standard);
    }
  }

  /** Returns the output of a run that succeeded and wrote nothing to standard error. */
  String cleanOutput() {
    assertThat(err).isEmpty();
    assertThat(exitCode).as(out).isZero();
    return out.replace("\r\n", "\n");
  }

  /** Returns the report of a run that succeeded and wrote nothing to standard error. */
  JsonObject json() {
    assertThat(err).isEmpty();
    assertThat(exitCode).as(out).isZero();
    return JsonParser.parseString(out).getAsJsonObject();
  }

  void assertRefused(int expectedExitCode, String... words) {
    assertThat(err.lines()).singleElement().asString().startsWith("qcc: ").contains(words);
    assertThat(exitCode).isEqualTo(expectedExitCode);
    assertThat(out).isEmpty();
  }
}

package io.qcc.sim.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import io.qcc.api.Scheduler;
import io.qcc.engine.Qcc;
import io.qcc.testing.ChildJvm;
import io.qcc.testing.Loopback;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/**
 * Runs a script of commands and of what they must print. A line is one of these, or a comment that
 * starts with {@code #}. In any of them, {@code @} is a scratch folder, {@code \n} a line break,
 * and a letter in braces a free address on loopback.
 *
 * <pre>
 * file NAME TEXT      writes a file
 * input TEXT          is the next command's standard input
 * faulty              gives the next command an executor that runs three tasks backwards
 * exit CODE qcc ARGS  runs a command; single quotes keep an argument whole
 * fork qcc ARGS       runs a command in a JVM of its own, where it must succeed
 * start qcc ARGS      starts a node in a JVM of its own, which runs until the script ends
 * out TEXT            its standard output holds the text
 * err TEXT            its standard error does
 * read NAME           takes a file for its standard output
 * json PATH VALUE     the output has this JSON at a path such as a.0.b; or, for a value that
 *                     varies, an integer, a number or a string
 * </pre>
 */
final class CommandScript {
  private static final Pattern ARGUMENT = Pattern.compile("'([^']*)'|\\S+");
  private static final Pattern ADDRESS = Pattern.compile("\\{[a-z]}");

  private final Path folder;
  private final Map<String, String> addresses = new HashMap<>();
  private final List<Process> nodes = new ArrayList<>();
  private String input = "";
  private Supplier<Scheduler> schedulers = Qcc::create;
  private Cli last;

  CommandScript(Path folder) {
    this.folder = folder;
  }

  void run(Path script) throws Exception {
    try {
      run(script, Files.readAllLines(script));
    } finally {
      for (Process node : nodes) {
        node.destroyForcibly().waitFor();
      }
    }
  }

  private void run(Path script, List<String> lines) throws Exception {
    for (int i = 0; i < lines.size(); i++) {
      try {
        if (!lines.get(i).isBlank() && !lines.get(i).startsWith("#")) {
          step(lines.get(i).strip().replace("\\n", "\n"));
        }
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError(script + ":" + (i + 1) + ": " + lines.get(i) + "\n" + last, e);
      }
    }
  }

  private void step(String line) throws Exception {
    String[] words = line.split(" ", 3);
    String rest = line.substring(line.indexOf(' ') + 1);
    switch (words[0]) {
      case "file" -> Files.writeString(Path.of(expand(words[1])), words[2]);
      case "input" -> input = expand(rest);
      case "faulty" -> schedulers = ReplayCommandTest::reversing;
      case "exit" -> assertThat(execute(words[2])).isEqualTo(Integer.parseInt(words[1]));
      case "fork" -> last = new Cli(0, ChildJvm.run(child(rest)).cleanOutput(), "");
      case "start" -> start(child(rest));
      case "out" -> assertThat(last.out().replace("\r\n", "\n")).contains(rest);
      case "err" -> assertThat(last.err()).contains(rest);
      case "read" -> last = new Cli(0, Files.readString(Path.of(expand(rest))), "");
      case "json" -> assertJson(jsonAt(words[1]), words[2]);
      default -> throw new IllegalArgumentException("No line starts with " + words[0]);
    }
  }

  private void start(ProcessBuilder command) throws IOException {
    Process node = command.redirectErrorStream(true).start();
    nodes.add(node);
    assertThat(node.inputReader().readLine()).isEqualTo("ready");
  }

  private ProcessBuilder child(String command) {
    return ChildJvm.command(List.of(), Main.class, argumentsOf(command));
  }

  private String[] argumentsOf(String command) {
    return ARGUMENT
        .matcher(command)
        .results()
        .skip(1)
        .map(found -> expand(Objects.requireNonNullElse(found.group(1), found.group())))
        .toArray(String[]::new);
  }

  private int execute(String command) {
    String[] args = argumentsOf(command);
    InputStream standard = System.in;
    System.setIn(new ByteArrayInputStream(input.getBytes(UTF_8)));
    try {
      last = Cli.run(schedulers, false, args);
      return last.exitCode();
    } finally {
      System.setIn(standard);
      input = "";
      schedulers = Qcc::create;
    }
  }

  private JsonElement jsonAt(String path) {
    JsonElement element = JsonParser.parseString(last.out());
    for (String step : path.split("\\.")) {
      element =
          step.matches("\\d+")
              ? element.getAsJsonArray().get(Integer.parseInt(step))
              : element.getAsJsonObject().get(step);
      assertThat(element).as("the field %s", step).isNotNull();
    }
    return element;
  }

  private static void assertJson(JsonElement actual, String expected) {
    String pattern =
        switch (expected) {
          case "integer" -> "-?\\d+";
          case "number" -> "-?\\d[-+.\\deE]*";
          case "string" -> "\".*\"";
          default -> Pattern.quote(expected);
        };
    assertThat(actual.toString()).matches(pattern);
  }

  private String expand(String text) {
    return ADDRESS
        .matcher(text)
        .replaceAll(name -> addresses.computeIfAbsent(name.group(), CommandScript::freeAddress))
        .replace("@", folder.toString());
  }

  private static String freeAddress(String name) {
    try {
      return "127.0.0.1:" + Loopback.freeAddress().getPort();
    } catch (IOException e) {
      throw new UncheckedIOException("There is no port for " + name, e);
    }
  }
}

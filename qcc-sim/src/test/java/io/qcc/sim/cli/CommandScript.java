package io.qcc.sim.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import io.qcc.api.Scheduler;
import io.qcc.engine.Qcc;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/**
 * Runs a script of commands and of what they must print. A line is one of these, or a comment that
 * starts with {@code #}. In any of them, {@code @} is a scratch folder and {@code \n} a line break.
 *
 * <pre>
 * file NAME TEXT      writes a file
 * input TEXT          is the next command's standard input
 * faulty              gives the next command an executor that runs three tasks backwards
 * exit CODE qcc ARGS  runs a command; single quotes keep an argument whole
 * out TEXT            its standard output holds the text
 * err TEXT            its standard error does
 * read NAME           takes a file for its standard output
 * json PATH VALUE     the output has this JSON at a path such as a.0.b; or, for a value that
 *                     varies, an integer, a number or a string
 * </pre>
 */
final class CommandScript {
  private static final Pattern ARGUMENT = Pattern.compile("'([^']*)'|\\S+");

  private final Path folder;
  private String input = "";
  private Supplier<Scheduler> schedulers = Qcc::create;
  private Cli last;

  CommandScript(Path folder) {
    this.folder = folder;
  }

  void run(Path script) throws IOException {
    List<String> lines = Files.readAllLines(script);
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

  private void step(String line) throws IOException {
    String[] words = line.split(" ", 3);
    String rest = line.substring(line.indexOf(' ') + 1);
    switch (words[0]) {
      case "file" -> Files.writeString(Path.of(expand(words[1])), words[2]);
      case "input" -> input = rest;
      case "faulty" -> schedulers = ReplayCommandTest::reversing;
      case "exit" -> assertThat(execute(words[2])).isEqualTo(Integer.parseInt(words[1]));
      case "out" -> assertThat(last.out().replace("\r\n", "\n")).contains(rest);
      case "err" -> assertThat(last.err()).contains(rest);
      case "read" -> last = new Cli(0, Files.readString(Path.of(expand(rest))), "");
      case "json" -> assertJson(jsonAt(words[1]), words[2]);
      default -> throw new IllegalArgumentException("No line starts with " + words[0]);
    }
  }

  private int execute(String command) {
    String[] args =
        ARGUMENT
            .matcher(command)
            .results()
            .skip(1)
            .map(found -> expand(Objects.requireNonNullElse(found.group(1), found.group())))
            .toArray(String[]::new);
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
    return text.replace("@", folder.toString());
  }
}

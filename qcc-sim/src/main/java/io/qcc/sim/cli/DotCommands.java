package io.qcc.sim.cli;

import io.qcc.sim.client.Client;
import io.qcc.sim.client.Script;
import io.qcc.sim.terminal.FileNames;
import io.qcc.store.command.SqlText;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The commands of the shell that are not SQL. Each starts with a dot, and ends with its line. */
final class DotCommands implements Interpreter.Commands {
  private static final String HELP =
      """
      .tables                list the tables and the views
      .describe TABLE        show the columns, constraints and indexes of a table
      .load FILE [OPTIONS]   load a CSV file; .load --help lists the options
      .read FILE             run a script, up to its first error
      .backup FOLDER         copy the store to a new folder
      .format NAME           print rows as table, csv or json
      .timer on|off          show how long each statement takes
      .stats                 show the health and the statistics of the store
      .waits                 show who holds rows, and who waits for them
      .help                  show this text
      .quit                  leave the shell

      A statement of SQL may take several lines, and ends with a semicolon.
      It commits by itself, unless it comes between BEGIN and COMMIT or ROLLBACK.
      Tab completes a name. Up and Ctrl-R bring back earlier entries.
      Ctrl-C cancels a statement or clears the entry, and Ctrl-D leaves.
      """;

  /** The spellings that people know from the shells of PostgreSQL and SQLite. */
  private static final Map<String, String> ALIASES =
      Map.of(
          "\\dt", ".tables",
          "\\d", ".describe",
          "\\i", ".read",
          "\\timing", ".timer",
          "\\?", ".help",
          "\\q", ".quit",
          ".schema", ".describe",
          ".mode", ".format",
          ".exit", ".quit");

  private static final Pattern WORD = Pattern.compile("(?:'[^']*+'|\"[^\"]*+\"|\\S)++");
  private static final Pattern QUOTED = Pattern.compile("'([^']*+)'|\"([^\"]*+)\"");
  private static final int MAX_NESTED_SCRIPTS = 16;

  private final Console console;
  private final Client client;
  private final SqlOptions options;
  private final Interpreter interpreter;
  private final ShellLoad load;
  private int nestedScripts;
  private boolean quit;

  DotCommands(Console console, Client client, SqlOptions options, Interpreter interpreter) {
    this.console = console;
    this.client = client;
    this.options = options;
    this.interpreter = interpreter;
    this.load = new ShellLoad(console, client, options.place, interpreter::requireNotCancelled);
  }

  static List<String> names() {
    return HELP.lines()
        .filter(line -> line.startsWith("."))
        .map(line -> line.substring(0, line.indexOf(' ')))
        .toList();
  }

  boolean hasQuit() {
    return quit;
  }

  @Override
  public boolean run(String command) throws IOException, Interpreter.Failure {
    List<String> words = wordsOf(command.replaceFirst(";$", ""));
    String name = ALIASES.getOrDefault(words.get(0), words.get(0));
    List<String> arguments = words.subList(1, words.size());
    switch (name) {
      case ".describe" -> describe(arguments);
      case ".load" -> load.run(arguments);
      case ".read" -> read(Path.of(only(name, arguments)));
      case ".backup" -> backUp(new LocalPath().convert(only(name, arguments)));
      case ".format" -> setFormat(only(name, arguments));
      case ".timer" -> setTimer(arguments);
      default -> runPlain(name, arguments);
    }
    return !quit;
  }

  /** Runs a command that takes no arguments. */
  private void runPlain(String name, List<String> arguments) throws IOException {
    if (names().contains(name) && !arguments.isEmpty()) {
      throw usage(name);
    }
    switch (name) {
      case ".tables" -> show("SHOW TABLES");
      case ".stats" -> printLines(client.statistics());
      case ".waits" -> printLines(client.dump());
      case ".help" -> printLines(HELP);
      case ".quit" -> quit = true;
      default -> throw new IOException("There is no command " + name + ": .help lists them");
    }
  }

  private void describe(List<String> arguments) throws IOException {
    if (arguments.isEmpty()) {
      show("SHOW TABLES");
      return;
    }
    String table = only(".describe", arguments);
    show("DESCRIBE " + SqlText.spell(table));
    if (options.format == ResultFormat.TABLE) {
      client.describe(table).forEach(line -> console.out().println(Console.visible(line)));
    }
  }

  private void read(Path file) throws IOException, Interpreter.Failure {
    if (nestedScripts == MAX_NESTED_SCRIPTS) {
      throw new IOException("Scripts may read each other only " + MAX_NESTED_SCRIPTS + " deep");
    }
    nestedScripts++;
    try (InputStream in = Interpreter.open(file)) {
      interpreter.run(new Script(in), file + ", ", this);
    } finally {
      nestedScripts--;
    }
  }

  private void backUp(Path folder) throws IOException {
    client.backUp(folder);
    console.report("backed up", "%s to %s", options.place, folder);
  }

  private void setFormat(String name) throws IOException {
    options.format =
        Stream.of(ResultFormat.values())
            .filter(format -> format.name().equalsIgnoreCase(name))
            .findAny()
            .orElseThrow(() -> usage(".format"));
  }

  private void setTimer(List<String> arguments) throws IOException {
    interpreter.timed =
        switch (String.join(" ", arguments).toLowerCase(Locale.ROOT)) {
          case "on" -> true;
          case "off" -> false;
          case "" -> !interpreter.timed;
          default -> throw usage(".timer");
        };
  }

  private void show(String query) throws IOException {
    boolean counted = interpreter.countsRows;
    interpreter.countsRows = false;
    try {
      interpreter.print(client.lookUp(query, options.limits()));
    } finally {
      interpreter.countsRows = counted;
    }
  }

  private void printLines(String text) {
    text.lines().forEach(line -> console.out().println(Console.visible(line)));
  }

  private static String only(String name, List<String> arguments) throws IOException {
    if (arguments.size() != 1) {
      throw usage(name);
    }
    return arguments.get(0);
  }

  private static IOException usage(String name) {
    String[] line =
        HELP.lines().filter(each -> each.startsWith(name)).findAny().orElseThrow().split("  +", 2);
    return new IOException("Write " + line[0] + " to " + line[1]);
  }

  /** Splits a command at its spaces, except within single or double quotes, which are dropped. */
  private static List<String> wordsOf(String command) {
    return WORD.matcher(command)
        .results()
        .map(word -> QUOTED.matcher(word.group()).replaceAll("$1$2"))
        .map(FileNames::withHome)
        .toList();
  }
}

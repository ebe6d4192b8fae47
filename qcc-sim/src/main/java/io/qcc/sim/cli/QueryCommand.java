package io.qcc.sim.cli;

import io.qcc.sim.client.Client;
import io.qcc.sim.client.FolderClient;
import io.qcc.sim.client.Script;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Runs {@code qcc query}, which executes a statement or a script, and prints the rows. */
@Command(
    name = "query",
    description = "Runs a statement or a script of SQL on a store or a cluster.",
    footer =
        "%nExample:%n  qcc query shop.db 'select currency, sum(amount) from payments group by 1'")
final class QueryCommand implements Callable<Integer> {
  private final Console console;

  @Spec CommandSpec spec = CommandSpec.create();

  @Mixin SqlOptions options = new SqlOptions();

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "SQL",
      description = "Statements, with ; between them. Default, or with -: standard input.")
  @Nullable String sql;

  @Option(names = "--file", paramLabel = "SCRIPT", description = "Read the SQL from this file.")
  @Nullable Path file;

  QueryCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() throws IOException {
    if (sql != null && sql.matches("--?\\w\\S*")) {
      throw new ParameterException(spec.commandLine(), "Unknown option: '" + sql + "'");
    } else if (sql != null && file != null) {
      throw new ParameterException(spec.commandLine(), "Give SQL or --file, but not both");
    }
    try (Client client = options.client(spec.commandLine(), true)) {
      Interpreter interpreter = new Interpreter(console, client, options);
      try {
        run(interpreter);
      } catch (Interpreter.Failure failure) {
        return console.fail(interpreter.abandonAfter(failure), ExitCode.SOFTWARE);
      }
      if (client.inTransaction()) {
        return console.fail(
            "The script ended with no COMMIT. " + interpreter.abandon(), ExitCode.SOFTWARE);
      } else if (client instanceof FolderClient folder) {
        folder.requireStore();
      }
    }
    return ExitCode.OK;
  }

  private void run(Interpreter interpreter) throws IOException, Interpreter.Failure {
    if (file != null && !file.toString().equals("-")) {
      try (InputStream in = Interpreter.open(file)) {
        interpreter.run(new Script(in), file + ", ", QueryCommand::refuseCommand);
      }
      return;
    }
    String text = sql == null || sql.equals("-") ? null : sql;
    Script script = text == null ? new Script(System.in) : Script.of(text);
    String source = text == null || hasSeveralSteps(text) ? "" : null;
    if (interpreter.run(script, source, QueryCommand::refuseCommand) == 0) {
      throw new IOException(
          "The SQL is not valid: expected a statement, but found none"
              + (sql == null ? " on standard input. Give the store first, and then the SQL" : ""));
    }
  }

  private static boolean hasSeveralSteps(String text) throws IOException {
    Script script = Script.of(text);
    script.next();
    return script.next() != null;
  }

  private static boolean refuseCommand(String command) throws IOException {
    throw new IOException(
        "This is not SQL: a command that starts with "
            + command.charAt(0)
            + " runs only in qcc shell, and a script's file is given with --file");
  }
}

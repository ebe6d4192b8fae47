package io.qcc.sim.cli;

import io.qcc.sim.client.Client;
import io.qcc.sim.client.FolderClient;
import io.qcc.sim.client.Script;
import io.qcc.sim.terminal.HistoryFile;
import io.qcc.sim.terminal.LineEditor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** Runs {@code qcc shell}, which takes SQL and commands from a person at a terminal, or a pipe. */
@Command(
    name = "shell",
    description = "Opens a prompt for SQL on a store or a cluster.",
    footer = "%nExample:%n  qcc shell shop.db%n%nAt the prompt, .help lists the commands.")
final class ShellCommand implements Callable<Integer> {
  private final Console console;

  @Spec CommandSpec spec = CommandSpec.create();

  @Mixin SqlOptions options = new SqlOptions();

  ShellCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() throws IOException {
    try (Client client = options.client(spec.commandLine(), false)) {
      Interpreter interpreter = new Interpreter(console, client, options);
      DotCommands commands = new DotCommands(console, client, options, interpreter);
      if ((console.outIsTerminal() || console.errIsTerminal()) && Console.isTerminal(0)) {
        converse(client, interpreter, commands);
      } else {
        try {
          interpreter.run(new Script(System.in), "", commands);
        } catch (Interpreter.Failure failure) {
          return console.fail(interpreter.abandonAfter(failure), ExitCode.SOFTWARE);
        }
      }
      if (client.inTransaction()) {
        console.note(interpreter.abandon() + ".");
      }
    }
    return ExitCode.OK;
  }

  private void converse(Client client, Interpreter interpreter, DotCommands commands)
      throws IOException {
    console.note(greeting(client));
    console.note("End each statement with a semicolon. Type .help for help, and .quit to leave.");
    interpreter.countsRows = true;
    ShellVocabulary vocabulary = new ShellVocabulary(client, options.limits());
    try (LineEditor editor = new LineEditor(vocabulary, history(), interpreter::cancel)) {
      while (!commands.hasQuit() && !console.out().checkError()) {
        // A person may be away for hours, and the store is not to be locked meanwhile.
        client.release();
        String entry = editor.read(client.inTransaction() ? "qcc*> " : "qcc> ");
        if (entry == null) {
          break;
        }
        interpreter.resume();
        runEntry(entry, client, interpreter, commands);
      }
    }
  }

  private void runEntry(
      String entry, Client client, Interpreter interpreter, DotCommands commands) {
    boolean wasInTransaction = client.inTransaction();
    String word = entry.strip().toLowerCase(Locale.ROOT).replaceFirst(";$", "");
    try {
      interpreter.run(
          Script.of(word.matches("help|exit|quit") ? "." + word : entry), null, commands);
    } catch (Interpreter.Failure failure) {
      boolean ended = wasInTransaction && !client.inTransaction();
      console.note("Error: " + failure.getMessage() + (ended ? ". The transaction has ended" : ""));
    }
  }

  /** Reaches a folder's store once, so that one that cannot be used is refused at the start. */
  private String greeting(Client client) throws IOException {
    if (!(client instanceof FolderClient folder)) {
      return "This is the cluster at "
          + options.place
          + ". Statements after a BEGIN run only at COMMIT.";
    } else if (folder.isVacant()) {
      return "There is no store in " + options.place + " yet. CREATE TABLE or .load makes one.";
    }
    return (folder.isRunning() ? "Attached to the running store in " : "This is the store in ")
        + options.place
        + ".";
  }

  private Optional<Path> history() {
    try {
      return HistoryFile.prepare();
    } catch (IOException e) {
      console.note("The history is not saved, since its file cannot be written: " + e.getMessage());
      return Optional.empty();
    }
  }
}

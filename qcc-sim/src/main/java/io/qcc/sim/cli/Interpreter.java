package io.qcc.sim.cli;

import io.qcc.sim.client.Client;
import io.qcc.sim.client.Script;
import io.qcc.store.command.ClientSession.Reply;
import io.qcc.store.command.StatementKind;
import io.qcc.store.schema.Schema;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CancellationException;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Runs scripts on a client, and prints what their statements give. One thread uses it, and any may
 * call {@link #cancel}.
 */
final class Interpreter {
  private static final long CANCEL_PERIOD_NANOS = 50_000_000;
  private static final String SCHEMA_STAYS =
      "CREATE, ALTER and DROP commit at once, so those since BEGIN are not undone";

  private final Console console;
  private final Client client;
  private final SqlOptions options;

  /** Whether each query is followed by the number of its rows, as suits a person at a terminal. */
  boolean countsRows;

  boolean timed;

  private boolean hasPrinted;
  private boolean schemaChangedSinceBegin;

  // A step sets running and then reads cancelled, and cancel() sets cancelled and then reads
  // running. So at least one of the two sees the other.
  private volatile boolean cancelled;
  private volatile boolean running;

  Interpreter(Console console, Client client, SqlOptions options) {
    this.console = console;
    this.client = client;
    this.options = options;
  }

  /** Opens a script's file, or says in a sentence why it cannot be read. */
  static InputStream open(Path file) throws IOException {
    if (Files.notExists(file) || Files.isDirectory(file) || !Files.isReadable(file)) {
      String why =
          Files.notExists(file)
              ? "does not exist"
              : Files.isDirectory(file) ? "is a folder" : "cannot be read";
      throw new IOException("The script " + file + " " + why);
    }
    return Files.newInputStream(file);
  }

  /**
   * Runs a script up to its end, its first failure, or a command that ends it. It goes on if nobody
   * reads its output any more, since its changes are still wanted.
   *
   * @param source what a failure puts before "line 7", or null if it is to name no line
   * @return the number of statements and commands that have run
   */
  long run(Script script, @Nullable String source, Commands commands) throws Failure {
    long count = 0;
    boolean goesOn = true;
    while (goesOn) {
      Script.Step step = next(script, source);
      if (step == null) {
        break;
      }
      try {
        running = true;
        requireNotCancelled();
        if (step.isCommand()) {
          goesOn = commands.run(step.text().strip());
        } else {
          execute(step.text());
        }
      } catch (IOException | RuntimeException e) {
        String place = source == null ? "" : source + "line " + step.line() + ": ";
        String message = new FlagWording().messageOf(e);
        throw new Failure(place + (step.isCommand() ? message : step.relocate(message)), e);
      } finally {
        running = false;
      }
      count++;
    }
    return count;
  }

  /**
   * Stops the statement in progress, and all later ones until {@link #resume}. A statement cannot
   * be stopped while its store is still being opened, so this tries again until it has ended.
   */
  void cancel() {
    cancelled = true;
    while (cancelIfRunning()) {
      LockSupport.parkNanos(CANCEL_PERIOD_NANOS);
    }
  }

  /** Throws if {@link #cancel} has been called. */
  void requireNotCancelled() {
    if (cancelled) {
      throw new CancellationException("The statement was cancelled");
    }
  }

  /** Starts afresh for the next entry of a person at a terminal. */
  synchronized void resume() {
    cancelled = false;
    hasPrinted = false;
  }

  /** Rolls the open transaction back by ending the session, and returns a sentence that says so. */
  String abandon() throws IOException {
    client.close();
    return "The open transaction was rolled back"
        + (schemaChangedSinceBegin ? ", but " + SCHEMA_STAYS : "");
  }

  /** Returns the message of a failure that ends the session, with what became of a transaction. */
  String abandonAfter(Failure failure) throws IOException {
    return failure.getMessage() + (client.inTransaction() ? ". " + abandon() : "");
  }

  /** Prints the rows of a reply, if it has any columns, and closes it. */
  void print(Reply reply) throws IOException {
    try (reply) {
      List<String> names = reply.columns().stream().map(Schema.Field::name).toList();
      if (names.isEmpty()) {
        return;
      }
      boolean isChange = reply.changedRows().isPresent();
      ResultPrinter.Rows rows =
          () -> {
            // A change has happened by now, so it must not be reported as cancelled.
            if (!isChange) {
              requireNotCancelled();
            }
            return reply.next();
          };
      ResultPrinter printer = new ResultPrinter(console, names, rows, options.raw);
      if (hasPrinted && options.format == ResultFormat.TABLE) {
        console.out().print('\n');
      }
      hasPrinted = true;
      long count = printer.print(options.format);
      if (countsRows && !isChange) {
        console.note(String.format(Locale.ROOT, "(%,d row%s)", count, count == 1 ? "" : "s"));
      }
    }
  }

  /** The lock keeps a late attempt from stopping a statement of the next entry. */
  private synchronized boolean cancelIfRunning() {
    boolean wanted = cancelled && running;
    if (wanted) {
      client.cancel();
    }
    return wanted;
  }

  private void execute(String sql) throws IOException {
    StatementKind kind = StatementKind.of(sql);
    long start = System.nanoTime();
    print(client.execute(sql, options.limits()));
    for (Reply deferred : client.takeDeferred()) {
      print(deferred);
    }
    if (kind == StatementKind.ROLLBACK && schemaChangedSinceBegin) {
      console.note(SCHEMA_STAYS + ".");
    }
    schemaChangedSinceBegin =
        client.inTransaction()
            && kind != StatementKind.BEGIN
            && (schemaChangedSinceBegin || kind.changesSchema());
    if (timed) {
      console.note(String.format(Locale.ROOT, "Time: %,.1f ms", (System.nanoTime() - start) / 1e6));
    }
  }

  private static Script.@Nullable Step next(Script script, @Nullable String source) throws Failure {
    try {
      return script.next();
    } catch (IOException e) {
      throw new Failure((source == null ? "" : source) + e.getMessage(), e);
    }
  }

  /** Runs the lines of a script that are commands of the shell. */
  interface Commands {
    /** Returns whether the script is to go on. */
    boolean run(String command) throws IOException, Failure;
  }

  /** What has stopped a script. Its message names the place. */
  static final class Failure extends Exception {
    private static final long serialVersionUID = 1;

    Failure(String message, @Nullable Throwable cause) {
      super(message, cause);
    }
  }
}

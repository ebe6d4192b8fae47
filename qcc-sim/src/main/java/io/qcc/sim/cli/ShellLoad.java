package io.qcc.sim.cli;

import io.qcc.sim.client.Client;
import io.qcc.sim.client.FolderClient;
import io.qcc.sim.terminal.FileNames;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

/** The shell's {@code .load}, which is {@code qcc load} on the shell's store. */
final class ShellLoad {
  private final Console console;
  private final Client client;
  private final String place;
  private final Runnable stopIfCancelled;

  ShellLoad(Console console, Client client, String place, Runnable stopIfCancelled) {
    this.console = console;
    this.client = client;
    this.place = place;
    this.stopIfCancelled = stopIfCancelled;
  }

  void run(List<String> arguments) throws IOException {
    LoadCommand load = new LoadCommand(console);
    CommandLine line = Main.configure(new CommandLine(load), console);
    if (arguments.contains("--help")) {
      line.setCommandName(".load").usage(console.out());
      console.out().println("\nIn the shell, leave DB out.");
      return;
    }
    if (!(client instanceof FolderClient)) {
      throw new IOException(
          "A file cannot be loaded into a cluster: use INSERT, or JDBC's batches");
    }
    // A folder whose name starts with a dash must not be taken for an option.
    String folder = place.startsWith("-") ? "./" + place : place;
    try {
      line.parseArgs(Stream.concat(Stream.of(folder), arguments.stream()).toArray(String[]::new));
    } catch (ParameterException e) {
      throw new IOException(e.getMessage() + " (see '.load --help')", e);
    }
    List<Path> files = new ArrayList<>();
    for (Path name : load.files) {
      files.addAll(FileNames.matching(name));
    }
    load.files = files;
    requireLoadable(load);
    client.release();
    load.options.onProgress = fraction -> stopIfCancelled.run();
    load.call();
  }

  private void requireLoadable(LoadCommand load) throws IOException {
    if (client.inTransaction()) {
      throw new IOException("A load is a transaction of its own: COMMIT or ROLLBACK first");
    } else if (load.files.stream().anyMatch(InputFile::isStandardInput)) {
      throw new IOException("The shell reads standard input itself: name a file, or use qcc load");
    } else if (client instanceof FolderClient folder && folder.isRunning()) {
      throw new IOException(
          "A file cannot be loaded into a running store: stop its service, or use Store.load there");
    }
  }
}

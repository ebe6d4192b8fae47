package io.qcc.sim.cli;

import io.qcc.sim.client.StoreFolder;
import io.qcc.store.Store;
import io.qcc.store.command.NewStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Runs {@code qcc load}, which loads CSV files and prints the columns of their tables. */
@Command(
    name = "load",
    description = "Loads CSV files into tables, each all or nothing. It makes a table, or appends.",
    footer = "%nExample:%n  qcc load shop.db payments.csv --key payment")
final class LoadCommand implements Callable<Integer> {
  private static final String IF_IN_USE =
      "A load needs the store for itself: wait for that process to end, stop it, or have it call"
          + " Store.load";

  private final Console console;

  @Parameters(
      index = "0",
      paramLabel = "DB",
      description = "The store's folder, made if it is new.")
  Path folder = Path.of("");

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "FILE",
      description = "The files, or - for standard input.")
  List<Path> files = new ArrayList<>();

  @Mixin LoadOptions options = new LoadOptions();

  LoadCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() throws IOException {
    if (files.stream().filter(InputFile::isStandardInput).count() > 1) {
      return console.fail("Standard input can be loaded only once", ExitCode.USAGE);
    }
    // A mistyped name is found before any file is loaded.
    for (Path file : files) {
      if (!InputFile.isStandardInput(file) && Files.notExists(file)) {
        throw new IOException(file + " does not exist");
      }
    }
    StoreFolder.requireNoNode(folder);
    Optional<NewStore> made = NewStore.at(folder);
    Store store = open();
    boolean isEmpty = false;
    try (store) {
      try {
        options.load(store, files, console);
      } finally {
        isEmpty = made.isPresent() && hasNoTable(store);
      }
    } catch (IOException | RuntimeException | OutOfMemoryError refusal) {
      if (isEmpty && made.isPresent()) {
        discard(made.get(), refusal);
      }
      throw refusal;
    }
    return ExitCode.OK;
  }

  private Store open() throws IOException {
    try {
      return Store.open(folder);
    } catch (IOException e) {
      throw StoreFolder.ifInUse(e, folder, IF_IN_USE);
    }
  }

  /** A store that has failed, as on a full disk, cannot say, and is left for the user to check. */
  private static boolean hasNoTable(Store store) {
    try {
      return store.tables().isEmpty();
    } catch (IllegalStateException failed) {
      return false;
    }
  }

  /** The user needs to hear why the load was refused, more than why an empty store has stayed. */
  private static void discard(NewStore store, Throwable refusal) {
    try {
      store.discard();
    } catch (IOException e) {
      refusal.addSuppressed(e);
    }
  }
}

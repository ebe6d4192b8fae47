package io.qcc.sim.cli;

import io.qcc.sim.client.StoreFolder;
import io.qcc.store.Store;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Parameters;

/** Runs {@code qcc check}, which verifies the files of a store that is not open. */
@Command(
    name = "check",
    description = "Verifies every checksum of a store, and changes nothing.",
    footer = "%nExample:%n  qcc check shop.db")
final class CheckCommand implements Callable<Integer> {
  private static final String IF_IN_USE =
      "Stop that process first, or copy the store with qcc backup and check the copy";

  private final Console console;

  @Parameters(paramLabel = "DB", description = "The store's folder.")
  Path folder = Path.of("");

  CheckCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() throws IOException {
    StoreFolder.requireNoNode(folder);
    try {
      console.report("ok", "the checkpoint, the log and %,d pages are intact", Store.check(folder));
    } catch (IOException e) {
      throw StoreFolder.ifInUse(e, folder, IF_IN_USE);
    }
    return ExitCode.OK;
  }
}

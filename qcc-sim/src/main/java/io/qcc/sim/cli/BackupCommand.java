package io.qcc.sim.cli;

import io.qcc.sim.client.Client;
import io.qcc.sim.client.FolderClient;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Parameters;

/** Runs {@code qcc backup}, which copies a store that is closed, or that runs and listens. */
@Command(
    name = "backup",
    description = "Copies a store, as it is at one moment, to a new folder.",
    footer = "%nExample:%n  qcc backup shop.db shop-monday.db")
final class BackupCommand implements Callable<Integer> {
  private final Console console;

  @Parameters(index = "0", paramLabel = "DB", description = "The store's folder.")
  Path folder = Path.of("");

  @Parameters(index = "1", paramLabel = "TO", description = "A folder that holds no store.")
  Path target = Path.of("");

  BackupCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() throws IOException {
    try (Client client = new FolderClient(folder, Runtime.getRuntime().maxMemory() / 4, true)) {
      client.backUp(target);
    }
    console.report("backed up", "%s to %s", folder, target);
    return ExitCode.OK;
  }
}

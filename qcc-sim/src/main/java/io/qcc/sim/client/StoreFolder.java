package io.qcc.sim.client;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Tells what is in a folder that a user has named as a store, and why it cannot be opened. */
public final class StoreFolder {
  private StoreFolder() {}

  /** Returns whether the folder is missing, or holds none of a store's files. */
  static boolean isVacant(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      return Files.notExists(folder);
    }
    try (Stream<Path> files = Files.list(folder)) {
      return files.noneMatch(
          file -> file.getFileName().toString().matches("qcc\\.(checkpoint|pages|log\\.\\d+)"));
    }
  }

  /** Refuses a node's own folder, where rows that were meant for the cluster would make a store. */
  public static void requireNoNode(Path folder) throws IOException {
    if (Files.isRegularFile(folder.resolve("node-id")) && isVacant(folder)) {
      throw new IOException(
          folder
              + " is the folder of a cluster's node. Read its store at "
              + folder.resolve("store")
              + ", and send changes to the cluster's address, qcc://HOST:PORT");
    }
  }

  /** Returns a failure to open the store, with a next step if the store is in use. */
  public static IOException ifInUse(IOException failure, Path folder, String nextStep) {
    String message = String.valueOf(failure.getMessage());
    return message.startsWith("The store " + folder + " is in use")
        ? new IOException(message + ". " + nextStep, failure)
        : failure;
  }
}

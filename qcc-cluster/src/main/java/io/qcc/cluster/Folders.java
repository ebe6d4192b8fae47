package io.qcc.cluster;

import java.io.IOException;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Operations on whole folders. */
final class Folders {
  private Folders() {}

  static List<Path> list(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.toList();
    }
  }

  static void delete(Path path) throws IOException {
    if (!Files.isSymbolicLink(path)) {
      for (Path entry : list(path)) {
        delete(entry);
      }
    }
    Files.deleteIfExists(path);
  }

  /** Makes a file durable, or a folder and all that is in it. */
  static void forceAll(Path path) throws IOException {
    for (Path entry : list(path)) {
      forceAll(entry);
    }
    force(path);
  }

  /** Makes a file durable, or the names in a folder. */
  static void force(Path path) throws IOException {
    boolean isFolder = Files.isDirectory(path);
    if (isFolder && System.getProperty("os.name", "").startsWith("Windows")) {
      return; // Windows cannot open a folder.
    }
    try (AsynchronousFileChannel channel =
        AsynchronousFileChannel.open(
            path, isFolder ? StandardOpenOption.READ : StandardOpenOption.WRITE)) {
      channel.force(true);
    }
  }

  /** Renames in one step, and durably. */
  static void publish(Path from, Path to) throws IOException {
    Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
    force(Objects.requireNonNull(to.getParent()));
  }
}

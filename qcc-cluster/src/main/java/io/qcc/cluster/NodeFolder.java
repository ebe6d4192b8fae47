package io.qcc.cluster;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;

/** The layout of a node's folder, and the files that say whose it is and whether it may serve. */
record NodeFolder(Path root) {
  /** Ratis's log, its vote, and the snapshots. */
  Path raft() {
    return root.resolve("raft");
  }

  /** The live store. It is outside Ratis's folder, which an installed snapshot replaces. */
  Path store() {
    return root.resolve("store");
  }

  /** Holds what is being written or deleted, which a crash may leave behind. */
  Path scratch() {
    return root.resolve("scratch");
  }

  /** Throws unless the folder is this node's and may serve, or is empty. */
  void check(String id) throws IOException {
    if (Files.exists(diverged())) {
      throw new IOException(Files.readString(diverged()).strip());
    } else if (!Files.exists(owner())) {
      if (Folders.list(root).stream()
          .anyMatch(entry -> !entry.equals(scratch()) && !entry.endsWith("lost+found"))) {
        throw new IOException(root + " is not empty, and is no node's folder");
      }
      return;
    }
    String owner = Files.readString(owner()).strip();
    if (!owner.equals(id)) {
      throw new IOException(root + " belongs to node " + owner + ", not to " + id);
    } else if (Files.exists(store()) && !hasLog()) {
      throw new IOException(root + " has lost its log. Replace the node");
    }
  }

  boolean hasLog() throws IOException {
    return !Folders.list(raft()).isEmpty();
  }

  void claim(String id) throws IOException {
    write(owner(), id);
    Folders.force(Objects.requireNonNullElse(root.getParent(), root));
  }

  void markDiverged(String why) throws IOException {
    write(diverged(), why);
  }

  private Path owner() {
    return root.resolve("node-id");
  }

  private Path diverged() {
    return root.resolve("diverged");
  }

  private void write(Path file, String line) throws IOException {
    Path draft = Files.createDirectories(scratch()).resolve("note");
    Files.writeString(draft, line + "\n");
    Folders.force(draft);
    Folders.publish(draft, file);
  }
}

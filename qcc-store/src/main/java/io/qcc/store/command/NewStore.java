package io.qcc.store.command;

import io.qcc.store.core.Recovery;
import io.qcc.store.disk.Folder;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A store that a command is about to make, and takes away again if the command is refused. */
public final class NewStore {
  private final Path folder;

  /** The folders that opening the store will make, the innermost first. */
  private final List<Path> missing = new ArrayList<>();

  private NewStore(Path folder) {
    this.folder = folder;
    Path next = folder.toAbsolutePath();
    while (next != null && Files.notExists(next, LinkOption.NOFOLLOW_LINKS)) {
      missing.add(next);
      next = next.getParent();
    }
  }

  /** Looks at a folder before it is opened. Returns nothing if any file of a store is there. */
  public static Optional<NewStore> at(Path folder) throws IOException {
    boolean isNew = Files.isDirectory(folder) ? filesOf(folder).isEmpty() : Files.notExists(folder);
    return isNew ? Optional.of(new NewStore(folder)) : Optional.empty();
  }

  /**
   * Deletes the closed store's files, and the folders that were made for it. Another process may
   * have used the store since it was closed, so this looks under the lock, and keeps one that is
   * not empty.
   */
  public void discard() throws IOException {
    try (Folder locked = Folder.lock(folder)) {
      if (!Recovery.isEmpty(locked)) {
        return;
      }
      for (String name : filesOf(folder)) {
        if (!name.equals(Folder.LOCK)) {
          locked.delete(name);
        }
      }
    }
    // Windows cannot delete a file that is open.
    Files.delete(folder.resolve(Folder.LOCK));
    for (Path made : missing) {
      Files.delete(made);
    }
  }

  private static List<String> filesOf(Path folder) throws IOException {
    List<String> names = new ArrayList<>();
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, "qcc.*")) {
      files.forEach(file -> names.add(String.valueOf(file.getFileName())));
    }
    return names;
  }
}

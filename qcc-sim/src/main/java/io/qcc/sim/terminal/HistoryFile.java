package io.qcc.sim.terminal;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Optional;
import java.util.Set;

/** Finds the file of the shell's history. Statements hold data, so only its owner may read it. */
public final class HistoryFile {
  private static final Set<PosixFilePermission> PRIVATE =
      PosixFilePermissions.fromString("rw-------");

  private HistoryFile() {}

  /**
   * Returns the file that QCC_HISTORY names, or else .qcc_history in the home folder, and makes it
   * if it is new. There is none if that variable is empty, or names something like /dev/null.
   */
  public static Optional<Path> prepare() throws IOException {
    String name = System.getenv("QCC_HISTORY");
    Path file = name == null ? Path.of(FileNames.home(), ".qcc_history") : Path.of(name);
    if (Files.exists(file) && !Files.isRegularFile(file)) {
      return Optional.empty();
    } else if (file.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      try {
        Files.createFile(file, PosixFilePermissions.asFileAttribute(PRIVATE));
      } catch (FileAlreadyExistsException e) {
        Files.setPosixFilePermissions(file, PRIVATE);
      }
    }
    return Optional.of(file);
  }
}

package io.qcc.bench.compare;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A temporary folder, made when it is first asked for. */
public final class Scratch implements Closeable {
  private @Nullable Path folder;

  public Path folder() throws IOException {
    if (folder == null) {
      folder = Files.createTempDirectory("qcc-bench");
    }
    return folder;
  }

  @Override
  public void close() throws IOException {
    if (folder != null) {
      try (Stream<Path> files = Files.walk(folder)) {
        for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(file);
        }
      }
    }
  }

  /** Copies the files, and returns the other folder. */
  public Path copyTo(Scratch other) throws IOException {
    try (Stream<Path> files = Files.list(folder())) {
      for (Path file : files.toList()) {
        Files.copy(file, other.folder().resolve(file.getFileName()));
      }
    }
    return other.folder();
  }
}

package io.qcc.bench.compare;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/**
 * The libraries of an earlier release, from its {@code qcc.jar}, with what they depend on. That jar
 * holds the workloads too, which are left in it, so that both sides run the same benchmark code.
 */
public final class Release implements Closeable {
  private static final List<String> LEFT_OUT = List.of("io/qcc/sim/", "META-INF/");

  private final Path jar;
  private final Scratch scratch = new Scratch();
  private boolean unpacked;

  public Release(Path jar) {
    this.jar = jar;
  }

  /** Tells whether the file is a jar with the scheduler in it. */
  public static boolean isIn(Path jar) throws IOException {
    if (!Files.isRegularFile(jar)) {
      return false;
    }
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      return zip.getEntry("io/qcc/api/Keys.class") != null
          && zip.getEntry("io/qcc/engine/Qcc.class") != null;
    } catch (ZipException notAJar) {
      return false;
    }
  }

  /** Returns the whole jar, for a program that uses the release's store. */
  public Path jar() {
    return jar;
  }

  /** Returns a folder with the classes, to go first on a class path. */
  Path classes() throws IOException {
    if (!unpacked) {
      try (ZipFile zip = new ZipFile(jar.toFile())) {
        for (ZipEntry entry : zip.stream().filter(Release::isOfALibrary).toList()) {
          Path file = scratch.folder().resolve(entry.getName());
          Files.createDirectories(file.getParent());
          try (InputStream content = zip.getInputStream(entry)) {
            Files.copy(content, file);
          }
        }
      }
      unpacked = true;
    }
    return scratch.folder();
  }

  @Override
  public void close() throws IOException {
    scratch.close();
  }

  private static boolean isOfALibrary(ZipEntry entry) {
    String name = entry.getName();
    return !entry.isDirectory()
        && !name.contains("..")
        && LEFT_OUT.stream().noneMatch(name::startsWith);
  }
}

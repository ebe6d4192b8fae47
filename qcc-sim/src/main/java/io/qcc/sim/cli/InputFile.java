package io.qcc.sim.cli;

import java.io.Closeable;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A file to load. A load may read its file twice, so standard input or a pipe is first copied to a
 * temporary file, which only its owner can read and which goes when this is closed.
 */
final class InputFile implements Closeable {
  private static final Path STANDARD_INPUT = Path.of("-");

  private final Path given;
  private final Path readable;

  private InputFile(Path given, Path readable) {
    this.given = given;
    this.readable = readable;
  }

  static boolean isStandardInput(Path file) {
    return file.equals(STANDARD_INPUT);
  }

  /** Whether a file can be read only once. */
  static boolean isStream(Path file) {
    return isStandardInput(file)
        || (Files.isReadable(file) && !Files.isRegularFile(file) && !Files.isDirectory(file));
  }

  static InputFile open(Path file) throws IOException {
    if (!isStream(file)) {
      return new InputFile(file, file);
    }
    // The copy has the name of the original, since the table is named after it.
    Path folder = Files.createTempDirectory("qcc-load");
    Path copy =
        folder.resolve(isStandardInput(file) ? "stdin" : String.valueOf(file.getFileName()));
    folder.toFile().deleteOnExit();
    copy.toFile().deleteOnExit();
    InputFile input = new InputFile(file, copy);
    try (OutputStream out = Files.newOutputStream(copy);
        InputStream pipe = isStandardInput(file) ? null : new FileInputStream(file.toFile())) {
      (pipe == null ? System.in : pipe).transferTo(out);
    } catch (IOException e) {
      input.close();
      throw new IOException(
          input.name() + " could not be copied to " + folder + ": " + e.getMessage(), e);
    }
    return input;
  }

  Path path() {
    return readable;
  }

  boolean isCopy() {
    return !readable.equals(given);
  }

  /** Returns a message with the user's name for the file in place of the copy's. */
  String rename(String message) {
    return message.replace(readable.toString(), name());
  }

  @Override
  public void close() throws IOException {
    if (isCopy()) {
      Files.deleteIfExists(readable);
      Files.deleteIfExists(readable.resolveSibling(""));
    }
  }

  private String name() {
    return isStandardInput(given) ? "standard input" : given.toString();
  }
}

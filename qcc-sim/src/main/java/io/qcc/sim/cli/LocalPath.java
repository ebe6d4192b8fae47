package io.qcc.sim.cli;

import java.nio.file.Path;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/**
 * Converts a path, unless it looks like a cluster's address. That is a valid name for a folder, so
 * rows that were meant for the cluster would go to a new store.
 */
final class LocalPath implements ITypeConverter<Path> {
  private static final Pattern ADDRESS = Pattern.compile("(?is)(jdbc:)?qcc:/.*");

  static boolean looksLikeAddress(String text) {
    return ADDRESS.matcher(text).matches();
  }

  @Override
  public Path convert(String text) {
    if (looksLikeAddress(text)) {
      throw new TypeConversionException(
          "'" + text + "' looks like a cluster's address; if it is a path, start it with ./");
    }
    return Path.of(text);
  }
}

package io.qcc.sim.terminal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Expands the tilde and the stars in a path that was typed at the prompt, as a Unix shell would.
 */
public final class FileNames {
  private FileNames() {}

  /** Puts the home folder in place of the tilde in a word that starts with {@code ~/}. */
  public static String withHome(String word) {
    return word.startsWith("~/") ? home() + word.substring(1) : word;
  }

  /**
   * Returns the files that a name with stars stands for, in the order of their names. A name stands
   * for itself if there is such a file, or if nothing matches it.
   */
  public static List<Path> matching(Path path) throws IOException {
    String name = String.valueOf(path.getFileName());
    Path folder = Objects.requireNonNullElse(path.getParent(), Path.of(""));
    if (!name.contains("*") || Files.exists(path) || !Files.isDirectory(folder)) {
      return List.of(path);
    }
    // As in a Unix shell, a star does not match the dot that hides a file.
    Pattern pattern =
        Pattern.compile(
            Stream.of(name.split("\\*+", -1))
                .map(Pattern::quote)
                .collect(Collectors.joining(".*", name.startsWith(".") ? "" : "(?!\\.)", "")));
    try (Stream<Path> files = Files.list(folder)) {
      List<Path> found =
          files
              .filter(file -> pattern.matcher(String.valueOf(file.getFileName())).matches())
              .sorted()
              .toList();
      return found.isEmpty() ? List.of(path) : found;
    }
  }

  static String home() {
    return Objects.requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home"));
  }
}

package io.qcc.engine;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A change to one source file that breaks the engine. The README beside the lists gives their form.
 *
 * @param name its list, and what it breaks
 * @param excuse why the tests cannot catch it, or empty if they must
 */
record PlantedFault(String name, Path file, List<Edit> edits, List<String> tests, String excuse) {
  private static final Path LISTS = Path.of("src/test/resources/planted-faults");
  private static final Path ENGINE = Path.of("src/main/java/io/qcc/engine");
  private static final Path KEYS = Path.of("../qcc-api/src/main/java/io/qcc/api/keys");
  private static final Pattern FORM =
      Pattern.compile(
          "fault: (.+)\nfile: (.+)\n((?:(?:- .*\n)+(?:\\+ .*\n)*)+)tests: (.+)(?:\nsurvives: (.+))?");
  private static final Pattern EDIT = Pattern.compile("((?:- .*\n)+)((?:\\+ .*\n)*)");

  record Edit(String text, String replacement) {}

  static List<PlantedFault> all() throws IOException {
    List<PlantedFault> faults = new ArrayList<>();
    try (Stream<Path> files = Files.list(LISTS)) {
      for (Path list : files.filter(file -> file.toString().endsWith(".txt")).sorted().toList()) {
        String topic = list.getFileName().toString().replace(".txt", "");
        for (String entry : Files.readString(list).replace("\r", "").strip().split("\n\n")) {
          faults.add(parse(topic, entry));
        }
      }
    }
    return faults;
  }

  /** Returns the file's source with the fault in it. Throws unless each text is there just once. */
  String plant() throws IOException {
    String source = Files.readString(file);
    for (Edit edit : edits) {
      String words =
          Arrays.stream(edit.text.split("\\s+"))
              .map(Pattern::quote)
              .collect(Collectors.joining("\\s+"));
      List<MatchResult> found = Pattern.compile(words).matcher(source).results().toList();
      if (found.size() != 1) {
        throw new IllegalStateException(
            "%s has this text %d times. Make \"%s\" in %s fit the source again:%n%s"
                .formatted(file.getFileName(), found.size(), name, LISTS, edit.text));
      }
      MatchResult at = found.get(0);
      source = source.substring(0, at.start()) + edit.replacement + source.substring(at.end());
    }
    return source;
  }

  @Override
  public String toString() {
    return name;
  }

  private static PlantedFault parse(String topic, String entry) {
    Matcher parts = FORM.matcher(entry);
    if (!parts.matches()) {
      throw new IllegalArgumentException("Not a fault, in the list " + topic + ":\n" + entry);
    }
    Path inEngine = ENGINE.resolve(parts.group(2));
    return new PlantedFault(
        topic + ": " + parts.group(1),
        Files.exists(inEngine) ? inEngine : KEYS.resolve(parts.group(2)),
        EDIT.matcher(parts.group(3))
            .results()
            .map(edit -> new Edit(unmarked(edit.group(1)), unmarked(edit.group(2))))
            .toList(),
        List.of(parts.group(4).split(" ")),
        parts.group(5) == null ? "" : parts.group(5));
  }

  private static String unmarked(String lines) {
    return lines.replaceAll("(?m)^. ", "").strip();
  }
}

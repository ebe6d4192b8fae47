package io.qcc.engine;

import io.qcc.api.KeySpace;
import io.qcc.api.Keys;
import io.qcc.api.keys.DeclaredKeys;
import io.qcc.api.keys.Mode;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * What a transaction uses, in a short notation, with a rule for conflicts that shares no code with
 * the engine's. In {@code "Wa Ax3 Ry2-5"} it writes the plain key a, accumulates key 3 of space x,
 * and reads keys 2 to 5 of space y as a range. The spaces x and y share a stripe, and z does not.
 */
final class KeyNotation {
  private static final Pattern FORM = Pattern.compile("([RAW])([a-z])(?:(\\d+)(?:-(\\d+))?)?");
  private static final KeySpace SPACE_X = KeySpace.named("x");
  private static final KeySpace SPACE_Y = spaceBesideX("y", true);
  private static final KeySpace SPACE_Z = spaceBesideX("z", false);

  final Keys keys = Keys.create();
  private final List<Use> all = new ArrayList<>();

  private record Use(char mode, char name, long first, long last) {
    boolean conflictsWith(Use other) {
      return name == other.name
          && first <= other.last
          && other.first <= last
          && (mode == 'W' || mode != other.mode);
    }
  }

  static KeyNotation of(String words) {
    KeyNotation uses = new KeyNotation();
    for (String word : words.split(" ")) {
      uses.add(word);
    }
    return uses;
  }

  static Mode mode(char letter) {
    return letter == 'W' ? Mode.WRITE : letter == 'R' ? Mode.READ : Mode.ACCUMULATE;
  }

  void add(String word) {
    Matcher parts = FORM.matcher(word);
    if (!parts.matches()) {
      throw new IllegalArgumentException("Not a use of a key: " + word);
    }
    long first = parts.group(3) == null ? 0 : Long.parseLong(parts.group(3));
    long last = parts.group(4) == null ? first : Long.parseLong(parts.group(4));
    Use use = new Use(word.charAt(0), word.charAt(1), first, last);
    all.add(use);
    if (parts.group(3) == null) {
      declared().put(use.name, mode(use.mode).bits());
    } else {
      declareInSpace(use, parts.group(4) != null);
    }
  }

  DeclaredKeys declared() {
    return (DeclaredKeys) keys;
  }

  boolean conflictsWith(KeyNotation other) {
    for (Use own : all) {
      for (Use theirs : other.all) {
        if (own.conflictsWith(theirs)) {
          return true;
        }
      }
    }
    return false;
  }

  @Override
  public String toString() {
    return keys.toString();
  }

  private void declareInSpace(Use use, boolean asRange) {
    KeySpace space = List.of(SPACE_X, SPACE_Y, SPACE_Z).get(use.name - 'x');
    switch (use.mode + (asRange ? " range" : "")) {
      case "R" -> keys.read(space, use.first);
      case "A" -> keys.accumulate(space, use.first);
      case "W" -> keys.write(space, use.first);
      case "R range" -> keys.readRange(space, use.first, use.last + 1);
      case "W range" -> keys.writeRange(space, use.first, use.last + 1);
      default -> throw new IllegalArgumentException("A range cannot be accumulated");
    }
  }

  private static KeySpace spaceBesideX(String prefix, boolean sameStripe) {
    return IntStream.iterate(0, suffix -> suffix + 1)
        .mapToObj(suffix -> KeySpace.named(prefix + suffix))
        .filter(space -> (stripes(space) == stripes(SPACE_X)) == sameStripe)
        .findFirst()
        .orElseThrow();
  }

  private static long stripes(KeySpace space) {
    return ((DeclaredKeys) Keys.create().read(space, 0)).details().keyStripes();
  }
}

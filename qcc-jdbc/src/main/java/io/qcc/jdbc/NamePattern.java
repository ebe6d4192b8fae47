package io.qcc.jdbc;

import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A pattern for names, as in LIKE. It ignores letter case, as the store's names do. A regular
 * expression could take time that is exponential in the number of wildcards, so it uses none.
 */
final class NamePattern implements Predicate<String> {
  static final char ESCAPE = '\\';

  private static final int ANY_ONE = -1;
  private static final int ANY_RUN = -2;

  /** Code points and wildcards. */
  private final int[] parts;

  private NamePattern(int[] parts) {
    this.parts = parts;
  }

  /** Returns the test for a pattern. Null matches every name. */
  static Predicate<String> like(@Nullable String pattern) {
    if (pattern == null) {
      return name -> true;
    }
    int[] letters = folded(pattern);
    IntStream.Builder parts = IntStream.builder();
    for (int i = 0; i < letters.length; i++) {
      if (letters[i] == ESCAPE && i + 1 < letters.length && isSpecial(letters[i + 1])) {
        parts.add(letters[++i]);
      } else {
        parts.add(letters[i] == '%' ? ANY_RUN : letters[i] == '_' ? ANY_ONE : letters[i]);
      }
    }
    return new NamePattern(parts.build().toArray());
  }

  /** Returns the test for a name that is no pattern. Null matches every name. */
  static Predicate<String> exactly(@Nullable String wanted) {
    return name -> wanted == null || wanted.equalsIgnoreCase(name);
  }

  /** After a mismatch, only the last run so far needs to take one more letter. */
  @Override
  public boolean test(String name) {
    int[] letters = folded(name);
    int part = 0;
    int letter = 0;
    int lastRun = -1;
    int endOfRun = 0;
    while (letter < letters.length) {
      if (part < parts.length && parts[part] == ANY_RUN) {
        lastRun = part++;
        endOfRun = letter;
      } else if (part < parts.length
          && (parts[part] == ANY_ONE || parts[part] == letters[letter])) {
        part++;
        letter++;
      } else if (lastRun >= 0) {
        part = lastRun + 1;
        letter = ++endOfRun;
      } else {
        return false;
      }
    }
    return IntStream.range(part, parts.length).allMatch(rest -> parts[rest] == ANY_RUN);
  }

  private static boolean isSpecial(int letter) {
    return letter == '%' || letter == '_' || letter == ESCAPE;
  }

  /** Folds letter case as {@link String#equalsIgnoreCase} does. */
  private static int[] folded(String text) {
    return text.codePoints().map(Character::toUpperCase).map(Character::toLowerCase).toArray();
  }
}

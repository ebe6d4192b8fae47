package io.qcc.store.load;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Tells a column of text from one of numbers or dates that a few fields have spoiled. Its first
 * fields are enough for that.
 */
final class Strays {
  private static final int MAX_COUNTED = 10;
  private static final List<Notation> TYPED =
      List.of(Notation.POINT, Notation.COMMA, Notation.DAY_FIRST, Notation.MONTH_FIRST);

  /** The first fields that can be read as something other than text, and {@link #breaker}. */
  final List<String> typed = new ArrayList<>();

  /** The field that ruled out the last notation other than TEXT. */
  @Nullable Example breaker;

  /** The first field that can be read only as text. */
  private @Nullable Example stray;

  /** How many fields can be read only as text. Repeats of the first, such as a dash, are one. */
  private int untyped;

  void addTyped(String text) {
    if (typed.size() < MAX_COUNTED) {
      typed.add(text);
    }
  }

  void addBreaker(String field, long line) {
    breaker = new Example(field, line, field);
    count(field, line);
  }

  /** Takes a field of a column that is text by now. */
  void add(String field, long line) {
    if (untyped < MAX_COUNTED && typed.size() < MAX_COUNTED) {
      count(field, line);
    }
  }

  private void count(String field, long line) {
    if (stray != null && stray.field().equals(field)) {
      return;
    }
    String text = Spaces.normalize(field);
    if (TYPED.stream().anyMatch(notation -> notation.read(text) != null)) {
      typed.add(text);
    } else {
      untyped++;
      stray = stray == null ? new Example(field, line, field) : stray;
    }
  }

  /** Whether at least half of the fields are numbers or dates. */
  boolean isMostlyTyped() {
    return !typed.isEmpty() && typed.size() >= untyped;
  }

  @Nullable Example stray() {
    return stray;
  }
}

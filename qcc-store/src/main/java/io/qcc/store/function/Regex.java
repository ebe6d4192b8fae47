package io.qcc.store.function;

import java.util.List;

/** A part of a regular expression, as it was written. */
sealed interface Regex {
  /** One character. */
  record Step(CharClass accepted) implements Regex {}

  record Sequence(List<Regex> parts) implements Regex {}

  /** An earlier alternative is preferred. */
  record Choice(List<Regex> alternatives) implements Regex {}

  /** A capturing group. The whole expression is group 0. */
  record Group(int number, Regex body) implements Regex {}

  record Repeat(Regex body, int least, int most, boolean greedy) implements Regex {
    static final int UNBOUNDED = Integer.MAX_VALUE;
  }

  /** A test of a place between characters. */
  enum Anchor implements Regex {
    TEXT_START,
    TEXT_END,
    LINE_START,
    LINE_END,
    WORD_BOUNDARY,
    NO_WORD_BOUNDARY;

    boolean holds(String text, int at) {
      return switch (this) {
        case TEXT_START -> at == 0;
        case TEXT_END -> at == text.length();
        case LINE_START -> at == 0 || text.charAt(at - 1) == '\n';
        case LINE_END -> at == text.length() || text.charAt(at) == '\n';
        case WORD_BOUNDARY -> isWord(text, at - 1) != isWord(text, at);
        case NO_WORD_BOUNDARY -> isWord(text, at - 1) == isWord(text, at);
      };
    }

    private static boolean isWord(String text, int index) {
      char found = index >= 0 && index < text.length() ? text.charAt(index) : ' ';
      return found < CharClass.ASCII && (found == '_' || Character.isLetterOrDigit(found));
    }
  }
}

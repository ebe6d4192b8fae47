package io.qcc.store.csv;

/**
 * How a file quotes its fields. Two quotes in a quoted field always stand for one.
 *
 * @param escape makes plain text of a quote, a delimiter or another escape that follows it
 * @param loose whether a quoted field may hold quotes that are neither doubled nor escaped
 */
public record Quoting(char quote, char escape, boolean loose) {
  /** Stands for no quote or no escape. No file may hold this character. */
  public static final char NONE = '\0';

  static final Quoting STANDARD = new Quoting('"', NONE, false);
  static final Quoting BACKSLASH = new Quoting('"', '\\', false);
  static final Quoting LOOSE = new Quoting('"', NONE, true);
  static final Quoting SINGLE = new Quoting('\'', NONE, false);
  static final Quoting UNQUOTED = new Quoting(NONE, NONE, false);

  boolean uses(char c) {
    return c != NONE && (c == quote || c == escape);
  }

  /** Returns the note for a file in which this quoting was guessed. */
  Message note() {
    String guess;
    if (quote == NONE) {
      guess = "quotes do not enclose whole cells, so they were kept as text";
    } else if (quote != '"') {
      guess = "cells were taken to be quoted with " + quote;
    } else if (loose) {
      guess = "quotes inside quoted cells are not doubled, and were kept as text";
    } else {
      guess = "a backslash was taken to escape the quote after it";
    }
    return Message.of(guess + "; to read standard quotes, give ")
        .then(quote == '"' ? Setting.ESCAPE : Setting.QUOTE, "\"");
  }
}

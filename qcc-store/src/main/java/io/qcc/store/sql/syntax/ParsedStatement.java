package io.qcc.store.sql.syntax;

import org.jspecify.annotations.Nullable;

/**
 * A statement's tree, with the text that its offsets point into.
 *
 * @param parameterCount the highest number of a parameter
 * @param bytes about what the tree, and a plan that is made from it, take of the heap
 * @param keys null unless its caller wants some
 */
public record ParsedStatement(
    String text, Statement statement, int parameterCount, long bytes, @Nullable WantedKeys keys) {

  /** Returns this for a caller who wants keys, or with null for one who does not. */
  public ParsedStatement wanting(@Nullable WantedKeys wanted) {
    return new ParsedStatement(text, statement, parameterCount, bytes, wanted);
  }

  /** Returns this for a statement inside its own. */
  public ParsedStatement withStatement(Statement part) {
    return new ParsedStatement(text, part, parameterCount, bytes, keys);
  }

  /** Returns the end of a message, such as ", at line 2, column 7". */
  public static String placeOf(String text, int offset) {
    long line = 1 + text.chars().limit(offset).filter(letter -> letter == '\n').count();
    return ", at line " + line + ", column " + (offset - text.lastIndexOf('\n', offset - 1));
  }
}

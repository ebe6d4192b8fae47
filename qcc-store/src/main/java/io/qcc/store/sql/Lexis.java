package io.qcc.store.sql;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Keeps the parser to standard SQL's text. By itself it takes // for a comment, blank lines for the
 * end of a statement, and at times a backslash for an escape.
 */
final class Lexis {
  /** Stands for a backslash in quotes. It is half a surrogate pair, which no stored text has. */
  private static final char BACKSLASH = '\udfff';

  private static final Pattern TOKEN =
      Pattern.compile(
          "(?is)'[^']*+'|\"[^\"]*+\"|--[^\r\n]*+|/\\*.*?(?:\\*/|$)|//|(?<![<>!=])==|\r?\n|[(\\[\\])]|\\bcase\\b|\\bend\\b");

  /** A pattern goes by code points, so it leaves whole pairs alone. */
  private static final Pattern STAND_IN = Pattern.compile("\\x{dfff}");

  final String text;

  /** How deep parentheses and CASE go. */
  int nesting;

  private int depth;

  Lexis(String sql) {
    text = TOKEN.matcher(sql).replaceAll(token -> Matcher.quoteReplacement(see(token.group())));
  }

  /** Returns a piece of the text as it was written. */
  static String restored(String piece) {
    return STAND_IN.matcher(piece).replaceAll(Matcher.quoteReplacement("\\"));
  }

  private String see(String token) {
    char first = Character.toLowerCase(token.charAt(0));
    depth =
        Math.max(0, depth + ("([c".indexOf(first) >= 0 ? 1 : ")]e".indexOf(first) >= 0 ? -1 : 0));
    nesting = Math.max(nesting, depth);
    if (token.equals("//")) {
      throw new IllegalArgumentException("The operator // is not supported: use floor(a / b)");
    }
    return switch (first) {
      case '\'', '"' -> token.replace('\\', BACKSLASH);
      case '\r', '\n' -> " \n";
      case '=' -> "= ";
      default -> token;
    };
  }
}

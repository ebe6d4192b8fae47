package io.qcc.store.sql.parse;

import java.util.Locale;

/**
 * One token of a statement.
 *
 * @param text the token as it was written
 * @param key what the grammar knows it by: a word in lower case, or a symbol. It is empty for the
 *     other kinds, so that neither a string nor a quoted name is ever taken for a keyword
 */
record Token(Kind kind, int start, String text, String key) {
  /** The kinds of token. */
  enum Kind {
    /** A keyword, or a name without quotes. */
    WORD,
    QUOTED_NAME,
    STRING,
    NUMBER,
    PARAMETER,
    SYMBOL,
    /** A quote or a comment that the text ends in. */
    UNCLOSED,
    END
  }

  int end() {
    return start + text.length();
  }

  boolean is(String wordOrSymbol) {
    return key.equals(wordOrSymbol);
  }

  boolean is(Kind other) {
    return kind == other;
  }

  /** Returns a keyword as messages and labels write it. */
  String upperCase() {
    return key.toUpperCase(Locale.ROOT);
  }

  /** Returns the text without its quotes, if it has any. */
  String value() {
    if (kind != Kind.STRING && kind != Kind.QUOTED_NAME) {
      return text;
    }
    String quote = text.substring(0, 1);
    String inside = text.substring(1, text.length() - 1);
    return inside.contains(quote) ? inside.replace(quote.repeat(2), quote) : inside;
  }
}

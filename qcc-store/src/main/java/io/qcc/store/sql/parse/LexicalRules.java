package io.qcc.store.sql.parse;

import io.qcc.store.expr.QueryBudget;
import java.util.HexFormat;
import java.util.Set;

/** Refuses text that is broken, and tokens that other databases would read in another way. */
final class LexicalRules {
  private static final Set<String> STRING_PREFIXES =
      Set.of("b", "e", "n", "q", "r", "u", "rb", "nq");

  private LexicalRules() {}

  /**
   * Returns the number of tokens, and allocates nothing for them. It throws if a quote or a comment
   * is not closed, or if the text is not Unicode.
   */
  static int countTokens(String sql, QueryBudget budget) {
    requireWholeCharacters(sql);
    Lexer lexer = new Lexer(sql);
    int count = 0;
    for (Token.Kind kind = lexer.scan(0); kind != Token.Kind.END; kind = lexer.scan(lexer.end())) {
      if (kind == Token.Kind.UNCLOSED) {
        char first = sql.charAt(lexer.start());
        String what = first == '/' ? "a comment" : "a " + first;
        throw Errors.syntax(sql, lexer.start(), what + " is not closed");
      }
      budget.tick();
      count++;
    }
    return count;
  }

  /** Throws if a token is refused, by itself or with the token that follows it. */
  static void check(String sql, Token token, Token next) {
    switch (token.kind()) {
      case WORD -> checkWord(sql, token, next);
      case NUMBER -> checkNumber(sql, token, next);
      case STRING -> checkString(sql, token, next);
      case PARAMETER -> {
        if (next.is(Token.Kind.NUMBER)) {
          throw Errors.syntax(sql, next.start(), "a number follows a parameter");
        }
      }
      case QUOTED_NAME, SYMBOL, UNCLOSED, END -> {}
    }
  }

  /** Whether two tokens are a literal such as {@code x'00ff'}. */
  static boolean isBytesLiteral(Token word, Token next) {
    return word.is("x") && next.is(Token.Kind.STRING) && next.start() == word.end();
  }

  private static void requireWholeCharacters(String sql) {
    int at = 0;
    while (at < sql.length()) {
      int point = sql.codePointAt(at);
      if (point >= Character.MIN_SURROGATE && point <= Character.MAX_SURROGATE) {
        throw Errors.syntax(sql, at, "it holds half a surrogate pair");
      }
      at += Character.charCount(point);
    }
  }

  private static void checkWord(String sql, Token word, Token next) {
    String key = word.key();
    if (key.startsWith("$$")) {
      throw Errors.unsupported(
          sql, word.start(), "Dollar quoting", "use ' for a string, and \" for a name");
    } else if (key.startsWith("@")) {
      throw Errors.unsupported(sql, word.start(), "A VARIABLE", "use a parameter");
    } else if (isHexadecimal(key)) {
      throw Errors.unsupported(sql, word.start(), "A hexadecimal number");
    } else if (next.is(Token.Kind.STRING)
        && next.start() == word.end()
        && (STRING_PREFIXES.contains(key) || (key.startsWith("_") && key.length() > 1))) {
      throw Errors.unsupported(
          sql, word.start(), "A prefix on a string, as in " + Errors.shown(key) + "'...',");
    }
  }

  private static boolean isHexadecimal(String word) {
    if (!word.startsWith("0x")) {
      return false;
    }
    int end = 2;
    while (end < word.length() && HexFormat.isHexDigit(word.charAt(end))) {
      end++;
    }
    return end > 2 && end == word.length();
  }

  /** In {@code 1.5_000}, the end would otherwise be taken for an alias. */
  private static void checkNumber(String sql, Token number, Token next) {
    String rest = next.key();
    if (next.start() == number.end()
        && rest.length() > 1
        && rest.charAt(0) == '_'
        && Lexer.isDigit(rest.charAt(1))) {
      throw Errors.unsupported(sql, next.start(), "A _ between the digits of a number");
    }
  }

  /** The standard joins two strings on two lines, where QCC would take the second for an alias. */
  private static void checkString(String sql, Token string, Token next) {
    if (!next.is(Token.Kind.STRING)) {
      return;
    }
    String between = sql.substring(string.end(), next.start());
    if (between.contains("\n") || between.contains("\r")) {
      throw Errors.unsupported(
          sql,
          next.start(),
          "A string that follows another on a new line",
          "join them with ||, or write AS");
    }
  }
}

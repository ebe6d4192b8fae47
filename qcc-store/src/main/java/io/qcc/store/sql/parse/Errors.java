package io.qcc.store.sql.parse;

import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.sql.syntax.ParsedStatement;
import io.qcc.store.sqlstate.Refusal;
import java.util.HexFormat;

/** Words the parser's refusals. Each names its place in the text. */
final class Errors {
  private static final int MAX_SHOWN_CHARS = 40;

  private Errors() {}

  static InvalidRequestException at(String sql, int offset, Refusal kind, String message) {
    return kind.of(message + ParsedStatement.placeOf(sql, offset));
  }

  static InvalidRequestException syntax(String sql, int offset, String reason) {
    return at(sql, offset, Refusal.SYNTAX_ERROR, "The SQL is not valid: " + reason);
  }

  static InvalidRequestException unsupported(String sql, int offset, String what) {
    return at(sql, offset, Refusal.NOT_SUPPORTED, what + " is not supported");
  }

  static InvalidRequestException unsupported(String sql, int offset, String what, String advice) {
    return Refusal.NOT_SUPPORTED.of(
        what + " is not supported" + ParsedStatement.placeOf(sql, offset) + ": " + advice);
  }

  /** Says what was expected and what was found, with a hint if a name may have been meant. */
  static InvalidRequestException expected(String sql, String expected, Token found, boolean name) {
    return Refusal.SYNTAX_ERROR.of(
        "The SQL is not valid: expected "
            + expected
            + ", but found "
            + described(found)
            + ParsedStatement.placeOf(sql, found.start())
            + (name && found.is(Token.Kind.WORD)
                ? "; a name that is a keyword needs double quotes"
                : ""));
  }

  /** Returns the start of a piece of the caller's text, on one line. */
  static String shown(String text) {
    String line = text.replace('\n', ' ').replace('\r', ' ');
    return line.codePointCount(0, line.length()) <= MAX_SHOWN_CHARS
        ? line
        : line.substring(0, line.offsetByCodePoints(0, MAX_SHOWN_CHARS)) + "...";
  }

  private static String described(Token token) {
    return switch (token.kind()) {
      case END -> "the end of the text";
      case STRING -> "the string " + shown(token.text());
      case QUOTED_NAME -> "the name " + shown(token.text());
      case WORD, NUMBER, PARAMETER, UNCLOSED -> '"' + shown(token.text()) + '"';
      case SYMBOL -> {
        char first = token.text().charAt(0);
        yield first > ' ' && first < 127
            ? '"' + shown(token.text()) + '"'
            : "the character U+" + HexFormat.of().withUpperCase().toHexDigits(first);
      }
    };
  }
}

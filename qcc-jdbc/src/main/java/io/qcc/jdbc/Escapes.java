package io.qcc.jdbc;

import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;

/**
 * Translates JDBC's escapes, such as <code>{d '2025-01-31'}</code>, to the store's SQL. It leaves
 * strings, quoted names and comments alone, and reads them as the store does.
 */
final class Escapes {
  private final String sql;
  private final StringBuilder out = new StringBuilder();

  /** What stands for the closing brace of each open escape, from the innermost. */
  private final Deque<String> endings = new ArrayDeque<>();

  private int at;

  private Escapes(String sql) {
    this.sql = sql;
  }

  static String translate(String sql) throws SQLException {
    return sql.indexOf('{') < 0 ? sql : new Escapes(sql).translateAll();
  }

  private String translateAll() throws SQLException {
    while (at < sql.length()) {
      char letter = sql.charAt(at);
      if (letter == '{') {
        at++;
        open();
      } else if (letter == '}' && !endings.isEmpty()) {
        at++;
        out.append(endings.pop()).append(' ');
      } else {
        int end = endOfText(letter);
        out.append(sql, at, end);
        at = end;
      }
    }
    if (!endings.isEmpty()) {
      throw Failures.of("42601", "An escape's { is not closed");
    }
    return out.toString();
  }

  /** The spaces keep a translation from joining the tokens around it. */
  private void open() throws SQLException {
    String keyword = word();
    out.append(' ');
    switch (keyword) {
      case "d" -> enclose("DATE ", "");
      case "ts" -> enclose("TIMESTAMP ", "");
      case "escape" -> enclose("ESCAPE ", "");
      case "limit" -> enclose("LIMIT ", "");
      case "oj" -> enclose("", "");
      case "fn" -> function(word());
      case "t" -> throw Failures.unsupported("A time of day");
      case "call" -> throw Failures.unsupported("A stored procedure");
      default ->
          throw sql.startsWith("?", at)
              ? Failures.unsupported("A stored procedure")
              : Failures.of("42601", "There is no escape {" + Failures.shown(keyword) + " ...}");
    }
  }

  /** The arguments stay as they are, so that parameters keep their order. */
  private void function(String name) throws SQLException {
    String noArguments = sql.startsWith("(", at) ? "" : "()";
    switch (name) {
      case "abs",
          "ceiling",
          "floor",
          "mod",
          "power",
          "round",
          "sqrt",
          "char_length",
          "concat",
          "lcase",
          "left",
          "ltrim",
          "octet_length",
          "position",
          "replace",
          "right",
          "rtrim",
          "substring",
          "ucase",
          "dayname",
          "dayofyear",
          "extract",
          "hour",
          "minute",
          "month",
          "monthname",
          "quarter",
          "second",
          "week",
          "year",
          "ifnull" ->
          enclose(name, "");
      case "character_length" -> enclose("char_length", "");
      case "length" -> enclose("length(rtrim", ")"); // JDBC leaves out the blanks at the end.
      case "dayofmonth" -> enclose("day", "");
      case "dayofweek" -> enclose("(dayofweek", " + 1)"); // JDBC counts from 1 for Sunday.
      case "curdate", "current_date" -> enclose("today", noArguments);
      case "now", "current_timestamp" -> enclose("now", noArguments);
      default -> throw Failures.unsupported("The escape {fn " + Failures.shown(name) + "}");
    }
  }

  private void enclose(String start, String ending) {
    out.append(start);
    endings.push(ending);
  }

  /** Reads a word with the blanks around it, and returns it in lower case. */
  private String word() {
    skipBlanks();
    int start = at;
    while (at < sql.length() && (Character.isLetter(sql.charAt(at)) || sql.charAt(at) == '_')) {
      at++;
    }
    String word = sql.substring(start, at).toLowerCase(Locale.ROOT);
    skipBlanks();
    return word;
  }

  private void skipBlanks() {
    while (at < sql.length() && Character.isWhitespace(sql.charAt(at))) {
      at++;
    }
  }

  /** Returns the end of the quote or the comment that starts here, or else of one character. */
  private int endOfText(char first) {
    if (first == '\'' || first == '"' || first == '`') {
      // A doubled quote reads as two quotes side by side, which comes to the same.
      int closing = sql.indexOf(first, at + 1);
      return closing < 0 ? sql.length() : closing + 1;
    } else if (sql.startsWith("--", at)) {
      int end = at;
      while (end < sql.length() && sql.charAt(end) != '\n' && sql.charAt(end) != '\r') {
        end++;
      }
      return end;
    }
    return sql.startsWith("/*", at) ? endOfComment() : at + 1;
  }

  /** Comments nest. */
  private int endOfComment() {
    int end = at + 2;
    for (int depth = 1; depth > 0 && end < sql.length(); ) {
      int change = sql.startsWith("/*", end) ? 1 : sql.startsWith("*/", end) ? -1 : 0;
      depth += change;
      end += change == 0 ? 1 : 2;
    }
    return end;
  }
}

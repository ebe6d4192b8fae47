package io.qcc.store.sql;

import java.util.BitSet;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a statement's text by the standard's rules, and rewrites it so that the parser reads the
 * same. By itself the parser takes // for a comment, some comments for hints, blank lines for the
 * end of a statement, ?| for an operator and at times a backslash for an escape. It also splits a
 * quoted name at . and @, and does not know NOT ENFORCED.
 */
final class Lexis {
  /**
   * The characters that the parser must not see in a quoted name; in a string, only the first. Each
   * is replaced by half a surrogate pair, which no valid text has.
   */
  private static final String HIDDEN = "\\.@\n\r";

  private static final char FIRST_STAND_IN = '\udff0';

  private static final Pattern NUMBER =
      Pattern.compile("(?:\\d++\\.\\d*+|\\.\\d++)(?:[eE][+-]?\\d++)?+|\\d++[eE][+-]\\d++");
  private static final Pattern DIGIT_SEPARATOR = Pattern.compile("(?s)_\\d.*");
  private static final Pattern STRING_PREFIX = Pattern.compile("[benqrux]|rb|nq|_\\w+");

  /** What the parser is to read. */
  final String text;

  /** The places, in CREATE TABLE's list, of the items whose NOT ENFORCED has been taken out. */
  final BitSet unenforced = new BitSet();

  /** How deep parentheses and CASE go. */
  int nesting;

  /** About how many tokens there are. */
  int tokens;

  /** The first reason to refuse the statement, though the parser might take it. */
  @Nullable String objection;

  private final String sql;
  private final String verb;
  private final Matcher number;
  private final StringBuilder out = new StringBuilder();
  private String secondWord = "";
  private int words;
  private int at;
  private int parentheses;
  private int cases;
  private int item;
  private int parameters;
  private int highestParameter;

  /** The last token: a word in lower case, and of any other kind its first character. */
  private String previous = "";

  private int previousStart;
  private boolean onNewLine;

  Lexis(String sql) {
    this.sql = sql;
    this.verb = firstWord(sql);
    this.number = NUMBER.matcher(sql);
    if (sql.codePoints().anyMatch(point -> Character.getType(point) == Character.SURROGATE)) {
      object("The SQL is not valid: it holds half a surrogate pair");
    }
    while (at < sql.length()) {
      int end = endOfBlank(sql, at);
      if (end > at) {
        blank(end);
      } else {
        int start = out.length();
        previous = token();
        previousStart = start;
        onNewLine = false;
        tokens++;
        nesting = Math.max(nesting, parentheses + cases);
      }
    }
    text = out.toString();
  }

  /** Returns the word that a statement starts with, in lower case. */
  static String firstWord(String sql) {
    int start = endOfBlank(sql, 0);
    while (sql.startsWith(";", start)) {
      start = endOfBlank(sql, start + 1);
    }
    return sql.substring(start, endOfWord(sql, start)).toLowerCase(Locale.ROOT);
  }

  /** Returns a piece of the parser's text as it was written. */
  static String restored(String piece) {
    char[] letters = piece.toCharArray();
    for (int i = 0; i < letters.length; i++) {
      int hidden = letters[i] - FIRST_STAND_IN;
      boolean paired = i > 0 && Character.isHighSurrogate(letters[i - 1]);
      if (hidden >= 0 && hidden < HIDDEN.length() && !paired) {
        letters[i] = HIDDEN.charAt(hidden);
      }
    }
    return new String(letters);
  }

  /** Skips white space and comments. */
  private static int endOfBlank(String sql, int start) {
    int end = start;
    while (end < sql.length()) {
      if (" \t\r\n".indexOf(sql.charAt(end)) >= 0) {
        end++;
      } else if (sql.startsWith("--", end)) {
        while (end < sql.length() && "\r\n".indexOf(sql.charAt(end)) < 0) {
          end++;
        }
      } else if (sql.startsWith("/*", end)) {
        end = endOfComment(sql, end);
      } else {
        break;
      }
    }
    return end;
  }

  /** Comments nest. */
  private static int endOfComment(String sql, int start) {
    int end = start + 2;
    for (int open = 1; open > 0; ) {
      if (end >= sql.length()) {
        throw new IllegalArgumentException(
            "The SQL is not valid: a comment is not closed" + placeOf(sql, start));
      }
      int step = sql.startsWith("/*", end) ? 1 : sql.startsWith("*/", end) ? -1 : 0;
      open += step;
      end += step == 0 ? 1 : 2;
    }
    return end;
  }

  private static int endOfWord(String sql, int start) {
    int end = start;
    while (end < sql.length()
        && (Character.isLetterOrDigit(sql.charAt(end))
            || sql.charAt(end) > 127
            || "_$#@".indexOf(sql.charAt(end)) >= 0)) {
      end++;
    }
    return end;
  }

  private static String placeOf(String sql, int index) {
    long line = 1 + sql.chars().limit(index).filter(letter -> letter == '\n').count();
    return ", at line " + line + ", column " + (index - sql.lastIndexOf('\n', index));
  }

  /** Keeps lines and columns, for the parser's messages, but leaves no line empty. */
  private void blank(int end) {
    for (; at < end; at++) {
      onNewLine |= sql.charAt(at) == '\n' || sql.charAt(at) == '\r';
      out.append(sql.charAt(at) == '\n' ? " \n" : " ");
    }
  }

  private String token() {
    char first = sql.charAt(at);
    if ("'\"`".indexOf(first) >= 0) {
      quoted(first);
    } else if ((first == '.' || Character.isDigit(first))
        && number.region(at, sql.length()).lookingAt()) {
      copy(number.end());
      String next = sql.substring(at, endOfWord(sql, at));
      if (objection == null && DIGIT_SEPARATOR.matcher(next).matches()) {
        object("A _ between the digits of a number is not supported" + placeOf(sql, at));
      }
    } else if (endOfWord(sql, at) > at) {
      return word();
    } else {
      symbol(first);
    }
    return String.valueOf(first);
  }

  private void quoted(char quote) {
    int start = at;
    // The standard joins these two, and the parser takes the second for an alias.
    if (quote == '\'' && previous.equals("'") && onNewLine) {
      object(
          "A string that follows another on a new line is not supported: join them with ||, or write AS");
    }
    out.append(quote);
    for (at++; ; at++) {
      if (at == sql.length()) {
        throw new IllegalArgumentException(
            "The SQL is not valid: a " + quote + " is not closed" + placeOf(sql, start));
      }
      char letter = sql.charAt(at);
      int hidden = HIDDEN.indexOf(letter);
      out.append(
          hidden == 0 || (hidden > 0 && quote != '\'') ? (char) (FIRST_STAND_IN + hidden) : letter);
      if (letter == quote) {
        at++;
        if (at == sql.length() || sql.charAt(at) != quote) {
          return;
        }
        out.append(quote);
      }
    }
  }

  private String word() {
    String word = sql.substring(at, endOfWord(sql, at)).toLowerCase(Locale.ROOT);
    copy(endOfWord(sql, at));
    if (sql.startsWith("'", at) && STRING_PREFIX.matcher(word).matches()) {
      object("A prefix on a string, as in " + word + "'...', is not supported");
    } else if (word.startsWith("$$")) {
      object("Dollar quoting is not supported: use ' for a string, and \" for a name");
    }
    if (words++ == 1) {
      secondWord = word;
    }
    switch (word) {
      case "case" -> cases++;
      case "end" -> cases = Math.max(0, cases - 1);
      // The parser skips this word before any expression.
      case "prior" ->
          object("PRIOR is not supported; a name that is a keyword needs double quotes");
      case "inner", "cross" -> refuseSecondKindOfJoin(word);
      case "enforced" -> takeOutNotEnforced();
      default -> {}
    }
    return word;
  }

  /** The parser keeps only the last of two kinds. */
  private void refuseSecondKindOfJoin(String kind) {
    boolean isColumn = previousStart > 0 && out.charAt(previousStart - 1) == '.';
    if (previous.matches("left|right|full|inner|cross|outer") && !isColumn) {
      object(
          (previous + " " + kind).toUpperCase(Locale.ROOT)
              + " JOIN is not supported: name one kind");
    }
  }

  /** Elsewhere than at the end of an item of CREATE TABLE, ENFORCED is a name. */
  private void takeOutNotEnforced() {
    int next = endOfBlank(sql, at);
    if (previous.equals("not")
        && startsWith("create", "table")
        && parentheses == 1
        && (sql.startsWith(",", next) || sql.startsWith(")", next))) {
      unenforced.set(item);
      for (int i = previousStart; i < out.length(); i++) {
        out.setCharAt(i, out.charAt(i) == '\n' ? '\n' : ' ');
      }
    }
  }

  private boolean startsWith(String first, String second) {
    return verb.equals(first) && secondWord.equals(second);
  }

  private void symbol(char symbol) {
    if (sql.startsWith("//", at)) {
      object("The operator // is not supported: use floor(a / b)");
    } else if (symbol == '+'
        && previous.equals("(")
        && sql.startsWith(")", endOfBlank(sql, at + 1))) {
      object("The outer join operator (+) is not supported: use LEFT JOIN");
    } else if (sql.startsWith("==", at) && !(at > 0 && "<>!=".indexOf(sql.charAt(at - 1)) >= 0)) {
      out.append("= ");
      at += 2;
      return;
    }
    copy(at + 1);
    switch (symbol) {
      case '(', '[' -> open();
      case ')', ']' -> parentheses = Math.max(0, parentheses - 1);
      case ',' -> item += parentheses == 1 ? 1 : 0;
      case '?' -> parameter();
      default -> {}
    }
  }

  private void open() {
    parentheses++;
    // The parser takes this, and leaves no trace of it in its tree.
    if (verb.equals("drop")) {
      object("A list in parentheses after DROP is not supported");
    }
  }

  /** The parser numbers a bare ? by its place, and other databases by the highest before it. */
  private void parameter() {
    parameters++;
    String digits = sql.substring(at, endOfWord(sql, at));
    int next = endOfBlank(sql, at);
    if (digits.matches("\\d{1,9}")) {
      highestParameter = Math.max(highestParameter, Integer.parseInt(digits));
    } else if (++highestParameter != parameters) {
      object("A bare ? after a numbered one is not supported: number them all");
    } else if (next > at && next < sql.length() && Character.isDigit(sql.charAt(next))) {
      object("The SQL is not valid: a number follows a parameter");
    }
    out.append(sql.startsWith("|", at) ? " " : "");
  }

  private void copy(int end) {
    out.append(sql, at, end);
    at = end;
  }

  private void object(String reason) {
    objection = objection == null ? reason : objection;
  }
}

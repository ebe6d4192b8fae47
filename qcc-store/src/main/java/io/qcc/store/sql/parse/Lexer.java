package io.qcc.store.sql.parse;

import java.util.Locale;

/**
 * Finds where each token starts and ends. It refuses nothing, which is left to {@link
 * LexicalRules}, and {@link #scan} allocates nothing.
 */
final class Lexer {
  /** Each comes before those that it starts with. Some are here only to be refused by name. */
  private static final String[] LONG_SYMBOLS = {
    "<=>", "<=", ">=", "<>", "!=", "==", "||", "::", "&&", "//", "<<", ">>", "->", "^=", "!~"
  };

  private final String sql;
  private Token.Kind kind = Token.Kind.END;
  private int start;
  private int end;

  Lexer(String sql) {
    this.sql = sql;
  }

  /** Returns the first token at or after an offset. */
  Token tokenAt(int offset) {
    scan(offset);
    String text = sql.substring(start, end);
    String key =
        switch (kind) {
          case WORD -> text.toLowerCase(Locale.ROOT);
          case SYMBOL -> usualSpelling(text);
          case QUOTED_NAME, STRING, NUMBER, PARAMETER, UNCLOSED, END -> "";
        };
    return new Token(kind, start, text, key);
  }

  /** Finds the first token at or after an offset, for {@link #start} and {@link #end} to tell. */
  Token.Kind scan(int offset) {
    start = endOfBlanks(offset);
    kind = start == sql.length() ? endAt(start, Token.Kind.END) : scanToken(sql.charAt(start));
    return kind;
  }

  int start() {
    return start;
  }

  int end() {
    return end;
  }

  static boolean isDigit(char letter) {
    return letter >= '0' && letter <= '9';
  }

  /** Whether a text has one digit or more, and nothing else. */
  static boolean isDigits(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (!isDigit(text.charAt(i))) {
        return false;
      }
    }
    return !text.isEmpty();
  }

  private Token.Kind scanToken(char first) {
    if (first == '\'' || first == '"' || first == '`') {
      return scanQuoted(first);
    } else if (isDigit(first) || (first == '.' && isDigit(charAt(start + 1)))) {
      return scanNumber();
    } else if (first == '?' || first == '$') {
      return scanParameter(first);
    } else if (isInWord(first)) {
      return endAt(endOfWord(start), Token.Kind.WORD);
    } else if (sql.startsWith("/*", start)) {
      return endAt(sql.length(), Token.Kind.UNCLOSED);
    }
    return endAt(endOfSymbol(first), Token.Kind.SYMBOL);
  }

  /** A quote within quotes is written twice. */
  private Token.Kind scanQuoted(char quote) {
    int closing = sql.indexOf(quote, start + 1);
    while (closing >= 0 && charAt(closing + 1) == quote) {
      closing = sql.indexOf(quote, closing + 2);
    }
    return closing < 0
        ? endAt(sql.length(), Token.Kind.UNCLOSED)
        : endAt(closing + 1, quote == '\'' ? Token.Kind.STRING : Token.Kind.QUOTED_NAME);
  }

  /** A name may start with digits, so {@code 1st} is a word, while {@code 1.5x} is two tokens. */
  private Token.Kind scanNumber() {
    int whole = endOfDigits(start);
    int number = endOfExponent(charAt(whole) == '.' ? endOfDigits(whole + 1) : whole);
    int word = endOfWord(start);
    return word > number ? endAt(word, Token.Kind.WORD) : endAt(number, Token.Kind.NUMBER);
  }

  /** A parameter is {@code ?}, {@code ?1} or {@code $1}. Any other {@code $} starts a word. */
  private Token.Kind scanParameter(char first) {
    int digits = endOfDigits(start + 1);
    if (digits > start + 1 && !isInWord(charAt(digits))) {
      return endAt(digits, Token.Kind.PARAMETER);
    }
    return first == '?'
        ? endAt(start + 1, Token.Kind.PARAMETER)
        : endAt(endOfWord(start), Token.Kind.WORD);
  }

  private Token.Kind endAt(int offset, Token.Kind found) {
    end = offset;
    return found;
  }

  private int endOfSymbol(char first) {
    if (first == '|' && charAt(endOfBlanks(start + 1)) == '|') {
      return endOfBlanks(start + 1) + 1;
    }
    for (String symbol : LONG_SYMBOLS) {
      if (symbol.charAt(0) == first && sql.startsWith(symbol, start)) {
        return start + symbol.length();
      }
    }
    return start + 1;
  }

  /** Both {@code ==} and {@code | |} are taken, as other spellings of the standard's operators. */
  private static String usualSpelling(String symbol) {
    if (symbol.equals("==")) {
      return "=";
    }
    return symbol.length() > 1 && symbol.charAt(0) == '|' ? "||" : symbol;
  }

  /** Skips white space and comments, but stops before a comment that is not closed. */
  private int endOfBlanks(int offset) {
    int at = offset;
    while (true) {
      char letter = charAt(at);
      int next = at;
      if (letter == ' ' || letter == '\t' || letter == '\n' || letter == '\r') {
        next = at + 1;
      } else if (letter == '-' && charAt(at + 1) == '-') {
        next = endOfLine(at);
      } else if (letter == '/' && charAt(at + 1) == '*') {
        next = endOfComment(at);
      }
      if (next == at) {
        return at;
      }
      at = next;
    }
  }

  private int endOfLine(int offset) {
    int at = offset;
    while (at < sql.length() && sql.charAt(at) != '\n' && sql.charAt(at) != '\r') {
      at++;
    }
    return at;
  }

  /** Comments nest. For one that is not closed, it returns the offset that it was given. */
  private int endOfComment(int offset) {
    int at = offset + 2;
    int open = 1;
    while (open > 0 && at < sql.length()) {
      if (sql.startsWith("/*", at)) {
        open++;
        at += 2;
      } else if (sql.startsWith("*/", at)) {
        open--;
        at += 2;
      } else {
        at++;
      }
    }
    return open == 0 ? at : offset;
  }

  private int endOfDigits(int offset) {
    int at = offset;
    while (isDigit(charAt(at))) {
      at++;
    }
    return at;
  }

  private int endOfExponent(int offset) {
    if (charAt(offset) != 'e' && charAt(offset) != 'E') {
      return offset;
    }
    int digits = charAt(offset + 1) == '+' || charAt(offset + 1) == '-' ? offset + 2 : offset + 1;
    return isDigit(charAt(digits)) ? endOfDigits(digits) : offset;
  }

  private int endOfWord(int offset) {
    int at = offset;
    while (isInWord(charAt(at))) {
      at++;
    }
    return at;
  }

  /** Beyond ASCII, all but spaces may be in a name. */
  private static boolean isInWord(char letter) {
    return letter > 127
        ? !Character.isSpaceChar(letter)
        : Character.isLetterOrDigit(letter) || "_$#@".indexOf(letter) >= 0;
  }

  /** Returns NUL past the end of the text. */
  private char charAt(int offset) {
    return offset < sql.length() ? sql.charAt(offset) : '\0';
  }
}

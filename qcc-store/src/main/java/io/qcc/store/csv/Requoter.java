package io.qcc.store.csv;

/**
 * Rewrites the lines of a file from its own quoting to the standard one, so that only one has to be
 * parsed. Spaces around a quoted field are dropped. What is malformed stays so, and the parser
 * refuses it.
 */
final class Requoter {
  private static final int NOT_FOUND = -1;

  private final char delimiter;
  private final Quoting quoting;
  private final StringBuilder out = new StringBuilder();
  private String line = "";
  private boolean inQuotes;

  Requoter(char delimiter, Quoting quoting) {
    this.delimiter = delimiter;
    this.quoting = quoting;
  }

  /** Whether the last line ended inside a quoted field. */
  boolean inQuotes() {
    return inQuotes;
  }

  /** Rewrites the next line, which includes its line break. */
  String rewrite(String next) {
    line = next;
    out.setLength(0);
    int at = inQuotes ? copyQuoted(0, NOT_FOUND) : copyField(0);
    while (at < line.length()) {
      char c = line.charAt(at++);
      out.append(c);
      if (c == delimiter) {
        at = copyField(at);
      }
    }
    return out.toString();
  }

  /** Copies the field that starts at an index, and returns the index after it. */
  private int copyField(int start) {
    int opening = afterSpaces(start);
    if (!isQuote(opening)) {
      return copyBare(start);
    }
    out.append('"');
    inQuotes = true;
    return copyQuoted(opening + 1, quoting.loose() ? looseClosing(opening + 1) : NOT_FOUND);
  }

  private int copyBare(int start) {
    StringBuilder field = new StringBuilder();
    int at = start;
    while (!endsField(at)) {
      at += isEscape(at) ? 1 : 0;
      field.append(line.charAt(at++));
    }
    String text = field.toString();
    boolean needsQuotes = text.indexOf(delimiter) >= 0 || text.stripLeading().startsWith("\"");
    out.append(needsQuotes ? '"' + text.replace("\"", "\"\"") + '"' : text);
    return at;
  }

  /** Copies up to the given closing quote, or else up to the first quote that stands alone. */
  private int copyQuoted(int start, int closing) {
    int at = start;
    while (at < line.length()) {
      if (at != closing && at + 1 != closing && (isEscape(at) || isPair(at))) {
        at++;
      } else if (closing == NOT_FOUND ? isQuote(at) : at == closing) {
        out.append('"');
        inQuotes = false;
        return endsField(afterSpaces(at + 1)) ? afterSpaces(at + 1) : at + 1;
      }
      char c = line.charAt(at++);
      out.append(c);
      if (c == '"') {
        out.append(c);
      }
    }
    return at;
  }

  /**
   * Finds the quote on this line that ends a field with stray quotes in it. After an odd number of
   * strays a quotation is open, which the first quote of a pair closes, as does a quote that is
   * followed by a delimiter and a space.
   */
  private int looseClosing(int start) {
    boolean inQuotation = false;
    for (int at = start; at < line.length(); at++) {
      if (isEscape(at) || (isPair(at) && !inQuotation)) {
        at++;
      } else if (isQuote(at)) {
        boolean proseFollows = inQuotation && line.startsWith(delimiter + " ", at + 1);
        if (endsField(afterSpaces(at + 1)) && !proseFollows) {
          return at;
        }
        inQuotation = !inQuotation;
      }
    }
    return NOT_FOUND;
  }

  private int afterSpaces(int start) {
    int at = start;
    while (!endsField(at) && line.charAt(at) == ' ') {
      at++;
    }
    return at;
  }

  private boolean endsField(int at) {
    char c = at < line.length() ? line.charAt(at) : '\n';
    return c == delimiter || c == '\n' || c == '\r';
  }

  private boolean isQuote(int at) {
    return at < line.length()
        && line.charAt(at) == quoting.quote()
        && quoting.uses(line.charAt(at));
  }

  private boolean isPair(int at) {
    return isQuote(at) && isQuote(at + 1);
  }

  /** An escape before anything else is itself text, as in {@code \N} or a Windows path. */
  private boolean isEscape(int at) {
    return line.charAt(at) == quoting.escape()
        && quoting.uses(line.charAt(at))
        && !isQuote(at)
        && at + 1 < line.length()
        && (quoting.uses(line.charAt(at + 1)) || line.charAt(at + 1) == delimiter);
  }
}

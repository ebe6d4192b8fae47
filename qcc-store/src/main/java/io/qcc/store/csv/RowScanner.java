package io.qcc.store.csv;

import java.io.IOException;
import java.io.Reader;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Splits well-formed rows in place, faster than the general parser. It refuses nothing. At the
 * first row that is malformed, very long, cut short or has spaces around its quotes, it stops for
 * good, and the parser goes on from that row with {@link #rest}. So the parser alone defines every
 * unusual case.
 *
 * <p>One pass without branches lists the <i>marks</i> of a buffer: the places that may hold a
 * delimiter, a quote, a line break or a NUL. Rows are then found by walking from mark to mark.
 */
final class RowScanner {
  static final int BUFFER_CHARS = 1 << 15;

  private static final int NONE = -1;

  private final Reader text;
  private final char delimiter;
  private final boolean spacedQuotes;

  /** Holds 1 for the low byte of each character that makes a mark. Others may share that byte. */
  private final byte[] makesMark = new byte[256];

  private final char[] chars = new char[BUFFER_CHARS];
  private final int[] marks = new int[BUFFER_CHARS];
  private int length;
  private int markCount;

  // These say where the next row starts.
  private int position;
  private int firstMark;
  private long line = 1;

  // These describe the quoted fields of the row that is being scanned.
  private int innerLines;
  private boolean hasDoubledQuote;

  private boolean isUnusual;
  private boolean ended;
  private @Nullable IOException failure;

  RowScanner(Reader text, Dialect dialect) {
    this.text = text;
    this.delimiter = dialect.delimiter();
    this.spacedQuotes = dialect.spacedQuotes();
    for (char special : new char[] {delimiter, '"', '\r', '\n', '\0'}) {
      makesMark[special & 0xff] = 1;
    }
  }

  /** Points the row at the next one of the text, or returns false and stops. */
  boolean next(CsvRow row) {
    row.begin(line, chars);
    while (!scanRow(row)) {
      if (isUnusual || !refill()) {
        return false;
      }
      row.begin(line, chars);
    }
    return true;
  }

  /** Whether it has stopped at the end of the text, and left nothing for the parser. */
  boolean isExhausted() {
    return ended && position == length;
  }

  /** Returns the number of lines before the row at which it has stopped. */
  long linesRead() {
    return line - 1;
  }

  /**
   * Returns the text with the lines that were read left empty, so that the parser's line numbers
   * are those of the file. If reading has failed, it fails at the same place.
   */
  Reader rest() {
    return new Rest();
  }

  private boolean scanRow(CsvRow row) {
    innerLines = 0;
    hasDoubledQuote = false;
    int start = position;
    for (int mark = firstMark; mark < markCount; mark++) {
      int at = marks[mark];
      boolean isQuoted = at == start && chars[at] == '"';
      if (isQuoted) {
        mark = markAfterQuotes(mark);
        if (mark == NONE) {
          return false;
        }
        at = marks[mark];
      }
      char next = chars[at];
      if (next == delimiter || next == '\n' || next == '\r') {
        if (row.size() == CsvRow.MAX_FIELDS) {
          return false;
        }
        int quotes = isQuoted ? 1 : 0;
        row.add(start + quotes, at - quotes, isQuoted);
        start = at + 1;
        if (next != delimiter) {
          return endRow(row, mark);
        }
      } else if (isQuoted || needsParser(next)) {
        isUnusual = true;
        return false;
      }
    }
    return false;
  }

  private boolean needsParser(char unquoted) {
    return unquoted == '\0' || (spacedQuotes && unquoted == '"');
  }

  /** Returns the mark right after a field's closing quote, or NONE if there is no such mark. */
  private int markAfterQuotes(int opening) {
    for (int mark = opening + 1; mark + 1 < markCount; mark++) {
      int at = marks[mark];
      if (chars[at] == '\0') {
        isUnusual = true;
        return NONE;
      } else if (chars[at] != '"') {
        innerLines += chars[at] == '\r' || (chars[at] == '\n' && chars[at - 1] != '\r') ? 1 : 0;
      } else if (chars[at + 1] == '"') {
        hasDoubledQuote = true;
        mark++;
      } else {
        isUnusual = marks[mark + 1] != at + 1;
        return isUnusual ? NONE : mark + 1;
      }
    }
    return NONE;
  }

  /** Moves past a line break, unless the buffer ends between what may be its two characters. */
  private boolean endRow(CsvRow row, int mark) {
    int at = marks[mark];
    if (chars[at] == '\r' && at + 1 == length) {
      return false;
    }
    int breakLength = chars[at] == '\r' && chars[at + 1] == '\n' ? 2 : 1;
    position = at + breakLength;
    firstMark = mark + breakLength;
    line += 1 + innerLines;
    if (hasDoubledQuote) {
      row.undoubleQuotes();
    }
    return true;
  }

  /** Keeps the unfinished row and reads more. Returns false if nothing more could be read. */
  private boolean refill() {
    System.arraycopy(chars, position, chars, 0, length - position);
    length -= position;
    position = 0;
    // The parser can skip only as many lines as an int counts.
    if (length == chars.length || line > Integer.MAX_VALUE - BUFFER_CHARS) {
      return false;
    }
    try {
      int count = text.read(chars, length, chars.length - length);
      ended = count < 0;
      length += Math.max(0, count);
    } catch (IOException e) {
      failure = e;
    }
    firstMark = 0;
    markCount = listMarks(chars, length, makesMark, marks);
    return !ended && failure == null;
  }

  private static int listMarks(char[] chars, int length, byte[] makesMark, int[] marks) {
    int count = 0;
    for (int at = 0; at < length; at++) {
      marks[count] = at;
      count += makesMark[chars[at] & 0xff];
    }
    return count;
  }

  private final class Rest extends Reader {
    private long emptyLines = linesRead();

    @Override
    public int read(char[] target, int from, int room) throws IOException {
      if (emptyLines > 0) {
        int count = (int) Math.min(room, emptyLines);
        Arrays.fill(target, from, from + count, '\n');
        emptyLines -= count;
        return count;
      } else if (position < length) {
        int count = Math.min(room, length - position);
        System.arraycopy(chars, position, target, from, count);
        position += count;
        return count;
      } else if (failure != null) {
        throw failure;
      }
      return text.read(target, from, room);
    }

    @Override
    public void close() throws IOException {
      text.close();
    }
  }
}

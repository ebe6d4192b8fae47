package io.qcc.store.csv;

import java.io.IOException;
import java.io.Reader;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Queue;

/**
 * Makes standard CSV of a text, a line at a time: it empties the comments that the user has named,
 * drops the last lines, and rewrites the quotes. Every line keeps its number. A file that needs
 * none of this is not read through it.
 */
final class LineFilter extends Reader {
  private final Reader text;
  private final char delimiter;
  private final Requoter requoter;
  private final String comment;
  private final int linesAbove;
  private final int linesBelow;

  private final char[] buffer = new char[1 << 13];
  private int position;
  private int length;

  /** The lines that were read and not yet passed on, since they may be among the last. */
  private final Queue<String> held = new ArrayDeque<>();

  private long linesPassed;
  private long lastFilledLine;
  private String current = "";
  private int taken;

  private LineFilter(Reader text, char delimiter, Quoting quoting, int linesAbove, CsvHints hints) {
    this.text = text;
    this.delimiter = delimiter;
    this.requoter = new Requoter(delimiter, quoting);
    this.comment = Objects.requireNonNullElse(hints.comment(), "");
    this.linesAbove = linesAbove;
    this.linesBelow = Objects.requireNonNullElse(hints.skipLastLines(), 0);
  }

  /** Returns a text as standard CSV, but for the lines above the table, which may hold anything. */
  static Reader over(Reader text, char delimiter, Quoting quoting, int linesAbove, CsvHints hints) {
    boolean isStandard =
        quoting.equals(Quoting.STANDARD)
            && Objects.requireNonNullElse(hints.comment(), "").isEmpty()
            && Objects.requireNonNullElse(hints.skipLastLines(), 0) == 0;
    return isStandard ? text : new LineFilter(text, delimiter, quoting, linesAbove, hints);
  }

  /** Returns the number of the last line so far that is not empty, whether passed on or not. */
  long lastFilledLine() {
    return lastFilledLine;
  }

  @Override
  public int read(char[] target, int from, int room) throws IOException {
    if (taken == current.length()) {
      if (!holdEnough()) {
        return -1;
      }
      current = filter(held.remove());
      taken = 0;
    }
    int count = Math.min(room, current.length() - taken);
    current.getChars(taken, taken + count, target, from);
    taken += count;
    return count;
  }

  @Override
  public void close() throws IOException {
    text.close();
  }

  private String filter(String line) {
    if (++linesPassed <= linesAbove) {
      return line;
    }
    // The space keeps this line's break from joining a carriage return before it.
    return !comment.isEmpty() && !requoter.inQuotes() && line.startsWith(comment)
        ? " \n"
        : requoter.rewrite(line);
  }

  /** Reads on until the next line is known to be none of the last. Returns false if it is one. */
  private boolean holdEnough() throws IOException {
    while (held.isEmpty() || (linesBelow > 0 && lastFilledLine - linesPassed <= linesBelow)) {
      String line = readLine();
      if (line.isEmpty()) {
        return false;
      }
      held.add(line);
      if (line.chars().anyMatch(c -> c > ' ' && c != delimiter)) {
        lastFilledLine = linesPassed + held.size();
      }
    }
    return true;
  }

  /** Returns the next line with its break, or nothing at the end. */
  private String readLine() throws IOException {
    StringBuilder line = new StringBuilder();
    while (hasMore()) {
      char c = buffer[position++];
      line.append(c);
      if (c == '\n' || (c == '\r' && !(hasMore() && buffer[position] == '\n'))) {
        break;
      } else if (line.length() > CsvRow.MAX_CHARS) {
        throw new CsvFault(Message.of(CsvRow.LIMITS));
      }
    }
    return line.toString();
  }

  private boolean hasMore() throws IOException {
    if (position == length) {
      position = 0;
      length = Math.max(0, text.read(buffer));
    }
    return position < length;
  }
}

package io.qcc.sim.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.qcc.store.command.SqlText;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a stream of SQL into statements, each as soon as its semicolon has come. It keeps little
 * more than one statement in memory, however long the script is.
 *
 * <p>Where a statement could start, a dot or a backslash starts a command of the shell instead,
 * which ends with its line.
 */
public final class Script {
  static final int MAX_STATEMENT_CHARS = 1 << 24;

  private final Utf8Input input;

  /** What has been read. All before the offset has been handed out. */
  private String text = "";

  private int offset;

  // The place of that offset in the whole script, counted from 1.
  private long line = 1;
  private long column = 1;

  /** Reads a script in UTF-8. The caller closes the stream. */
  public Script(InputStream in) {
    this.input = new Utf8Input(in);
  }

  /** Returns the script that a text holds. */
  public static Script of(String text) {
    return new Script(new ByteArrayInputStream(text.getBytes(UTF_8)));
  }

  /** Returns whether a text ends outside any statement, quote and comment, so it can be run. */
  public static boolean isComplete(String text) {
    String lines = text + "\n";
    int start = SqlText.startOfStatement(lines, 0);
    while (start < lines.length()) {
      int end = endOfStep(lines, start);
      if (end < 0) {
        return false;
      }
      start = SqlText.startOfStatement(lines, end);
    }
    return true;
  }

  /**
   * Returns the next statement or command, or null after the last, which needs no semicolon.
   *
   * @throws IOException if the stream fails, is not UTF-8, or holds a statement that is too long
   */
  public @Nullable Step next() throws IOException {
    while (true) {
      int start = SqlText.startOfStatement(text, offset);
      int end = start < text.length() ? endOfStep(text, start) : -1;
      if (end >= 0) {
        return take(start, end);
      } else if (input.isMalformed()) {
        moveTo(text.length());
        throw new IOException("line " + line + ": The text is not UTF-8: save it in that encoding");
      } else if (input.hasEnded()) {
        return start < text.length() ? take(start, text.length()) : null;
      }
      skipEmptyLines(start);
      readMore();
    }
  }

  private static int endOfStep(String text, int start) {
    return startsCommand(text.charAt(start))
        ? text.indexOf('\n', start)
        : SqlText.endOfStatement(text, start);
  }

  private static boolean startsCommand(char first) {
    return first == '.' || first == '\\';
  }

  private Step take(int start, int end) throws IOException {
    moveTo(start);
    requireShort(end - start);
    Step step = new Step(text.substring(start, end), line, column);
    moveTo(end);
    return step;
  }

  /** Drops the whole lines before a statement, unless a comment goes on past the last of them. */
  private void skipEmptyLines(int start) {
    int end = text.lastIndexOf('\n', start - 1) + 1;
    if (end > offset && SqlText.startOfStatement(text.substring(offset, end), 0) == end - offset) {
      moveTo(end);
    }
  }

  /** Reads until the step may have ended, so that a long one is not scanned again and again. */
  private void readMore() throws IOException {
    boolean inStatement = startsStatement();
    StringBuilder rest = new StringBuilder().append(text, offset, text.length());
    String chunk;
    do {
      requireShort(rest.length());
      chunk = input.read();
      rest.append(chunk);
    } while (inStatement && chunk.indexOf(';') < 0 && !input.hasEnded());
    text = rest.toString();
    offset = 0;
  }

  /** Only a letter is sure to, since a dash or a slash may turn out to start a comment. */
  private boolean startsStatement() {
    int start = SqlText.startOfStatement(text, offset);
    return start < text.length() && Character.isLetter(text.charAt(start));
  }

  private void requireShort(int chars) throws IOException {
    if (chars > MAX_STATEMENT_CHARS) {
      throw new IOException(
          "line "
              + line
              + ": A statement is longer than 16 million characters: split it, or look for a quote"
              + " or a comment that is not closed");
    }
  }

  private void moveTo(int end) {
    for (; offset < end; offset++) {
      boolean endsLine = text.charAt(offset) == '\n';
      line += endsLine ? 1 : 0;
      column = endsLine ? 1 : column + 1;
    }
  }

  /** A statement without its semicolon, or a command, with the place where it starts. */
  public record Step(String text, long line, long column) {
    private static final Pattern PLACE =
        Pattern.compile("(?s)(.*, at line )(\\d{1,9}), column (\\d{1,9})((?:[:;] .*)?)");

    /** Returns whether it is a command of the shell. */
    public boolean isCommand() {
      return startsCommand(text.charAt(0));
    }

    /** The store names a place by counting in the statement. This counts it in the script. */
    public String relocate(String message) {
      Matcher place = PLACE.matcher(message);
      if (!place.matches()) {
        return message;
      }
      long down = Long.parseLong(place.group(2)) - 1;
      long across = Long.parseLong(place.group(3)) + (down == 0 ? column - 1 : 0);
      return place.group(1) + (line + down) + ", column " + across + place.group(4);
    }
  }
}

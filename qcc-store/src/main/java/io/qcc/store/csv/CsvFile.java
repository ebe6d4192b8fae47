package io.qcc.store.csv;

import de.siegmar.fastcsv.reader.CsvParseException;
import io.qcc.store.sqlstate.Refusal;
import java.io.Closeable;
import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackReader;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.CharBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * One pass over the table in a CSV file. Every row that it returns has a field for each column. A
 * failure names the file, and the line if there is one.
 */
public final class CsvFile implements Closeable {
  private static final long NO_LINE = 0;
  private static final int SAMPLE_CHARS = 1 << 18;
  private static final char BYTE_ORDER_MARK = '\ufeff';
  private static final Pattern JSON = Pattern.compile("[\\[\\s]*+\\{\\s*+\"[^\"]*+\"\\s*+:");

  private final Path path;
  private final CountingStream bytes;
  private final InputStream content;
  private final long size;
  private final CsvRow row = new CsvRow();
  private final List<Message> layoutNotes = new ArrayList<>();
  private final TotalsRow totals = new TotalsRow();
  private final TextReader decoded;
  private final Reader filtered;
  private final Dialect dialect;
  private final CsvHeader header;
  private final TableRows rows;
  private boolean ended;

  /** Such a file is still tried, since the first cell of a table may hold JSON. */
  private boolean looksLikeJson;

  private CsvFile(Path path, CountingStream bytes, CsvHints hints) throws IOException {
    this.path = path;
    this.bytes = bytes;
    this.size = Files.size(path);
    this.content = Decoding.unzip(bytes);
    try {
      decoded = Decoding.open(content, hints.encoding());
      PushbackReader text = new PushbackReader(decoded, SAMPLE_CHARS);
      String start = peek(text);
      looksLikeJson = JSON.matcher(start).lookingAt();
      boolean isWhole = start.length() < SAMPLE_CHARS - 1;
      Reading reading =
          new DialectSniffer(start, isWhole ? hints : hints.withoutEnd()).sniff(layoutNotes);
      dialect = reading.dialect();
      filtered =
          LineFilter.over(
              text, dialect.delimiter(), reading.quoting(), dialect.skippedLines(), hints);
      RowReader reader = new RowReader(dialect, filtered, row);
      List<SampleRow> sample = readFirstRow(reader, reading);
      header = CsvHeader.of(sample, hints, layoutNotes);
      rows = new TableRows(reader, row, header, sample, hints);
    } catch (IOException | UncheckedIOException | CsvParseException e) {
      throw failureOf(e, row.line());
    }
  }

  public static CsvFile open(Path path, CsvHints hints) throws IOException {
    if (Files.isDirectory(path)) {
      throw new IOException(path + " is a folder, not a file");
    } else if (!Files.isReadable(path)) {
      throw new IOException(path + (Files.exists(path) ? " may not be read" : " does not exist"));
    }
    // Unlike a channel, this stream reads pipes, and survives an interrupt.
    CountingStream bytes = new CountingStream(new FileInputStream(path.toFile()));
    try {
      return new CsvFile(path, bytes, hints);
    } catch (IOException | RuntimeException e) {
      bytes.close();
      throw e;
    }
  }

  /** Returns the columns' names, without the spaces around them. A name may be empty. */
  public List<String> header() {
    return header.names();
  }

  public char delimiter() {
    return dialect.delimiter();
  }

  /** Returns the index of a column, by its exact name or else in any letter case and spacing. */
  public int column(String name) {
    return header.indexOf(name, path);
  }

  /**
   * Returns the refusal of a name that the table lacks. Its cause keeps the message, so that the
   * command can word the settings in its own way.
   */
  public IllegalArgumentException unknownColumn(String table, String what) {
    Message message = Message.of(what);
    if (header.mayBeRow()) {
      message = message.then("; if the file has no header, give ").then(Setting.NO_HEADER);
    }
    IllegalArgumentException refusal = Refusal.UNDEFINED_COLUMN.of(table, message.toString());
    refusal.initCause(new CsvFault(message));
    return refusal;
  }

  /** Returns the next row, which is valid until the next call, or null at the end. */
  public @Nullable CsvRow next() throws IOException {
    try {
      CsvRow next = rows.next();
      ended = next == null;
      if (next != null) {
        totals.see(next);
      }
      return next;
    } catch (CsvFault misfit) {
      throw faultAt(misfit.line().orElse(NO_LINE), misfit.message(), null);
    } catch (UncheckedIOException | CsvParseException e) {
      throw failureOf(e, row.line());
    }
  }

  /** Returns a note for each guess so far that could be wrong. They are complete at the end. */
  public List<Message> notes() {
    List<Message> notes = new ArrayList<>(layoutNotes);
    if (decoded.hasGuessed()) {
      notes.add(
          Message.of(
                  "the file is not UTF-8, and was read as Windows-1252; if letters are wrong, give ")
              .then(Setting.ENCODING)
              .then(" with another encoding, such as windows-1250, windows-1251 or Shift_JIS"));
    }
    notes.addAll(rows.notes());
    if (ended && totals.line() != NO_LINE) {
      notes.add(
          Message.of("line " + totals.line() + " looks like a total, and was loaded as a row")
              .then(leavingOutTotals()));
    }
    return notes;
  }

  /** Returns about how much of the file has been read, from 0 to 1. For a pipe it stays 0. */
  public double fractionRead() {
    return size == 0 ? 0 : Math.min(1, (double) bytes.count / size);
  }

  /**
   * Returns the exception to throw for a fault in a row. Nothing more may be read afterwards.
   *
   * <p>Damage to a compressed file garbles rows long before a checksum shows it, so the rest of
   * such a file is verified before a row is blamed. A pipe is not read on, since it may never end.
   *
   * @param cause gives the exception its SQLSTATE, table, constraint and key, if it has them
   */
  public IOException faultAt(long line, Message what, @Nullable Throwable cause) {
    if (content instanceof GzipStream zipped && Files.isRegularFile(path)) {
      try {
        zipped.verifyRest();
      } catch (ZipException damage) {
        return new CsvFault(Message.of(place(NO_LINE) + damage.getMessage()), NO_LINE, damage);
      } catch (IOException unreadable) {
        return new IOException(place(NO_LINE) + unreadable.getMessage(), unreadable);
      }
    }
    String doubt = looksLikeJson ? "the file looks like JSON, so convert it to CSV; as CSV, " : "";
    Message message = Message.of(place(line) + doubt).then(what);
    if (ended && line != NO_LINE && line == totals.line()) {
      message = message.then("; the row looks like a total").then(leavingOutTotals());
    }
    return new CsvFault(message, line, cause);
  }

  @Override
  public void close() throws IOException {
    content.close();
  }

  /** Moves to the table's first row, and returns the sample of rows that starts with it. */
  private List<SampleRow> readFirstRow(RowReader reader, Reading reading) throws CsvFault {
    do {
      if (!reader.next()) {
        row.begin(NO_LINE, row.chars());
        throw new CsvFault(Message.of("it has no header and no rows"));
      }
    } while (row.isBlank());
    // The sample may have ended within this row.
    List<SampleRow> sample = new ArrayList<>(List.of(new SampleRow(row, false)));
    reading.rows().stream().skip(1).forEach(sample::add);
    row.padded =
        IntStream.range(0, row.size())
            .anyMatch(
                field -> !row.isQuoted(field) && !row.text(field).equals(row.text(field).strip()));
    return sample;
  }

  private Message leavingOutTotals() {
    long lastLine =
        filtered instanceof LineFilter filter ? filter.lastFilledLine() : rows.lastLine();
    return Message.of("; to leave it out, give ")
        .then(Setting.SKIP_LAST, String.valueOf(lastLine - totals.line() + 1));
  }

  /** Drops any byte order mark, and returns the start of the text without consuming it. */
  private static String peek(PushbackReader text) throws IOException {
    CharBuffer sample = CharBuffer.allocate(SAMPLE_CHARS);
    int count = 0;
    while (count >= 0 && sample.hasRemaining()) {
      count = text.read(sample);
    }
    sample.flip();
    while (sample.hasRemaining() && sample.charAt(0) == BYTE_ORDER_MARK) {
      sample.get();
    }
    text.unread(sample.array(), sample.position(), sample.remaining());
    return sample.toString();
  }

  /**
   * Returns the exception to throw for a failure of the parser or of a stream below it. An error of
   * the device stays a plain IOException, because it says nothing about the file's content. The
   * parser has only one class of exception, so its failures are told apart by their messages.
   */
  private IOException failureOf(Exception failure, long line) {
    Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
    if (cause instanceof UncheckedIOException wrapper) {
      cause = Objects.requireNonNull(wrapper.getCause());
    }
    if (cause instanceof OutOfMemoryError error) {
      throw error;
    } else if (cause instanceof CsvFault fault) {
      return faultAt(line, fault.message(), failure);
    } else if (String.valueOf(failure.getMessage()).contains("lines to skip")) {
      return faultAt(line, Message.of("it has fewer lines than ").then(Setting.SKIP), failure);
    } else if (cause instanceof IOException && !(cause instanceof ZipException)) {
      return new IOException(place(line) + cause.getMessage(), failure);
    }
    String reason = String.valueOf(cause.getMessage());
    if (reason.contains("buffer size")) {
      reason =
          "a cell is longer than " + CsvRow.MAX_CHARS + " characters, or a quote is not closed";
    } else if (reason.contains("after closing quote")) {
      return faultAt(
          line, badQuote("a quoted cell has a quote inside that is not doubled"), failure);
    } else if (reason.contains("Unclosed quote")) {
      return faultAt(
          line, badQuote("a quote is not closed, so the file may be cut short"), failure);
    }
    return faultAt(line, Message.of(reason), failure);
  }

  private static Message badQuote(String what) {
    return Message.of(what + "; mend it, or give ")
        .then(Setting.ESCAPE, "\\")
        .then(" if backslashes escape quotes, ")
        .then(Setting.LOOSE_QUOTES)
        .then(" if nothing does, or ")
        .then(Setting.NO_QUOTES)
        .then(" if cells are never quoted");
  }

  private String place(long line) {
    return line == NO_LINE ? path + ": " : path + ", line " + line + ": ";
  }

  /**
   * Counts the file's bytes before they are unzipped, so that progress can go by the file's size.
   */
  private static final class CountingStream extends FilterInputStream {
    long count;

    CountingStream(InputStream in) {
      super(in);
    }

    @Override
    public int read(byte[] target, int from, int length) throws IOException {
      int read = in.read(target, from, length);
      count += Math.max(0, read);
      return read;
    }
  }
}

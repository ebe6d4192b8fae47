package io.qcc.store.csv;

import de.siegmar.fastcsv.reader.CsvParseException;
import io.qcc.store.sqlstate.Refusal;
import java.io.Closeable;
import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackReader;
import java.io.UncheckedIOException;
import java.nio.CharBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * One pass over a CSV file with a header. Empty rows are passed over, and every other row must have
 * the header's number of fields. A failure names the file, and the line if there is one.
 */
public final class CsvFile implements Closeable {
  private static final long NO_LINE = 0;
  private static final int SAMPLE_CHARS = 1 << 18;
  private static final char BYTE_ORDER_MARK = '\ufeff';

  private final Path path;
  private final CountingStream bytes;
  private final InputStream content;
  private final long size;
  private final CsvRow row = new CsvRow();
  private final Dialect dialect;
  private final RowReader rows;
  private final List<String> header;

  private CsvFile(Path path, CountingStream bytes, CsvHints hints) throws IOException {
    this.path = path;
    this.bytes = bytes;
    this.size = Files.size(path);
    this.content = Decoding.unzip(bytes);
    try {
      PushbackReader text =
          new PushbackReader(Decoding.open(content, hints.encoding()), SAMPLE_CHARS);
      dialect = Dialect.sniff(peek(text), hints);
      rows = new RowReader(dialect, text, row);
    } catch (IOException | UncheckedIOException | CsvParseException e) {
      throw failureOf(e, NO_LINE);
    }
    if (!advance()) {
      throw faultAt(NO_LINE, Message.of("it has no header"), null);
    }
    header =
        IntStream.range(0, row.size()).mapToObj(field -> normalizeSpaces(row.text(field))).toList();
    row.padded =
        IntStream.range(0, row.size())
            .anyMatch(
                field -> !row.isQuoted(field) && !row.text(field).equals(row.text(field).strip()));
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

  /** Returns the columns' names, without the spaces around them. */
  public List<String> header() {
    return header;
  }

  public char delimiter() {
    return dialect.delimiter();
  }

  /** Returns the number of lines above the header. */
  public int skippedLines() {
    return dialect.headerLine() - 1;
  }

  /** Returns the index of a column, by its exact name or else in any letter case and spacing. */
  public int column(String name) {
    List<Integer> found = columnsWhere(normalizeSpaces(name)::equals);
    if (found.isEmpty()) {
      found = columnsWhere(other -> foldCaseAndSpaces(other).equals(foldCaseAndSpaces(name)));
    }
    if (found.size() != 1) {
      throw (found.isEmpty() ? Refusal.UNDEFINED_COLUMN : Refusal.AMBIGUOUS_COLUMN)
          .of(
              String.format(
                  "%s has %s column '%s'; its columns are %s",
                  path, found.isEmpty() ? "no" : "more than one", name, String.join(", ", header)));
    }
    return found.get(0);
  }

  /** Returns the next row, which is valid until the next call, or null at the end. */
  public @Nullable CsvRow next() throws IOException {
    if (!advance()) {
      return null;
    } else if (row.size() != header.size()) {
      throw faultAt(
          row.line(),
          Message.of("the row has " + row.size() + " cells and the header " + header.size())
              .then("; mend it, or give ")
              .then(Setting.DELIMITER)
              .then(" or ")
              .then(Setting.SKIP)
              .then(" if the layout was misread"),
          null);
    }
    return row;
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
    return new CsvFault(Message.of(place(line)).then(what), line, cause);
  }

  @Override
  public void close() throws IOException {
    content.close();
  }

  /** Moves to the next row that is not blank, and returns false at the end of the file. */
  private boolean advance() throws IOException {
    try {
      while (rows.next()) {
        if (!row.isBlank()) {
          return true;
        }
      }
      return false;
    } catch (UncheckedIOException | CsvParseException e) {
      if (e.getCause() instanceof OutOfMemoryError error) {
        throw error;
      }
      throw failureOf(e, row.line());
    }
  }

  private List<Integer> columnsWhere(Predicate<String> name) {
    return IntStream.range(0, header.size()).filter(i -> name.test(header.get(i))).boxed().toList();
  }

  private static String normalizeSpaces(String name) {
    return name.replaceAll("[\\h\\v\\ufeff]+", " ").strip();
  }

  private static String foldCaseAndSpaces(String name) {
    return normalizeSpaces(name).replace(' ', '_').toLowerCase(Locale.ROOT);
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
    if (cause instanceof CsvFault fault) {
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
    }
    return faultAt(line, Message.of(reason), failure);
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

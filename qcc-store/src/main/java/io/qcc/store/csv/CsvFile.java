package io.qcc.store.csv;

import de.siegmar.fastcsv.reader.CsvParseException;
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
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One pass over a CSV file with a header. Empty rows are passed over, and every other row must have
 * the header's number of fields. A failure names the file, and the line if there is one.
 */
public final class CsvFile implements Closeable {
  private static final int SAMPLE_CHARS = 1 << 18;
  private static final char BYTE_ORDER_MARK = '\ufeff';

  private final Path path;
  private final CountingStream bytes;
  private final InputStream content;
  private final long size;
  private final CsvRow row = new CsvRow();
  private final Dialect dialect;
  private final Iterator<CsvRow> rows;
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
      rows = dialect.open(text, row).iterator();
    } catch (IOException | UncheckedIOException | CsvParseException e) {
      throw (IOException) fault(path + ": " + reason(e)).initCause(e);
    }
    if (!advance()) {
      throw new IOException(path + ": it has no header");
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

  /** Finds a column by its exact name, or else in any letter case and spacing. */
  public int column(String name) {
    List<Integer> found = columnsWhere(normalizeSpaces(name)::equals);
    if (found.isEmpty()) {
      found = columnsWhere(other -> foldCaseAndSpaces(other).equals(foldCaseAndSpaces(name)));
    }
    if (found.size() != 1) {
      throw new IllegalArgumentException(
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
          "the row has "
              + row.size()
              + " cells and the header "
              + header.size()
              + "; mend it, or give --delimiter or --skip if the layout was misread");
    }
    return row;
  }

  /** Returns about how much of the file has been read. */
  public double fractionRead() {
    return size == 0 ? 0 : Math.min(1, (double) bytes.count / size);
  }

  /** Returns the failure to throw. Nothing more may be read after it. */
  public IOException faultAt(long line, String what) {
    return fault(path + ", line " + line + ": " + what);
  }

  @Override
  public void close() throws IOException {
    content.close();
  }

  /**
   * Damage to a compressed file garbles rows long before a checksum shows it, so it is looked for
   * before a row is blamed. A pipe is not read on, since it may never end.
   */
  private IOException fault(String message) {
    if (content instanceof GzipStream zipped && Files.isRegularFile(path)) {
      try {
        zipped.verifyRest();
      } catch (IOException damage) {
        return new IOException(path + ": " + damage.getMessage());
      }
    }
    return new IOException(message);
  }

  private boolean advance() throws IOException {
    try {
      while (rows.hasNext()) {
        if (!rows.next().isBlank()) {
          return true;
        }
      }
      return false;
    } catch (UncheckedIOException | CsvParseException e) {
      if (e.getCause() instanceof OutOfMemoryError error) {
        throw error;
      }
      throw (IOException) faultAt(row.line(), reason(e)).initCause(e);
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

  private static String reason(Exception failure) {
    Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
    String message = String.valueOf(cause.getMessage());
    if (message.contains("buffer size")) {
      return "a cell is longer than " + CsvRow.MAX_CHARS + " characters, or a quote is not closed";
    }
    if (String.valueOf(failure.getMessage()).contains("lines to skip")) {
      return "it has fewer lines than --skip";
    }
    return message;
  }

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

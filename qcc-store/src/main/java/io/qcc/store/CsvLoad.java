package io.qcc.store;

import io.qcc.store.csv.CsvHints;
import io.qcc.store.csv.Message;
import io.qcc.store.csv.Quoting;
import io.qcc.store.load.Destination;
import io.qcc.store.load.LoadRequest;
import io.qcc.store.load.Loader;
import io.qcc.store.load.Notation;
import io.qcc.store.load.Notes;
import io.qcc.store.schema.Type;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A CSV file to {@linkplain Store#load load}. What is not set here is found out from the file.
 * Where a setting would cure a failure, the message names its method. Not thread-safe.
 */
public final class CsvLoad {
  private final Path file;
  private String table;
  private final CsvHints.Builder hints = new CsvHints.Builder();
  private List<String> key = List.of();
  private final List<String> nulls = new ArrayList<>();
  private final Map<String, Type> types = new LinkedHashMap<>();
  private @Nullable Boolean decimalComma;
  private @Nullable Notation dateOrder;
  private DoubleConsumer progress = fraction -> {};

  private CsvLoad(Path file) {
    this.file = file;
    String name =
        String.valueOf(file.getFileName())
            .replaceFirst("(?i)(.)\\.gz$", "$1")
            .replaceFirst("(.)\\.\\w*$", "$1");
    this.table = name.replaceAll("[^\\p{L}\\p{N}_]+", "_");
  }

  /**
   * {@return a load into the table that is named after the file, with _ for other than letters and
   * digits}
   *
   * @param file the file
   */
  public static CsvLoad of(Path file) {
    return new CsvLoad(file);
  }

  /**
   * {@return this, into another table}
   *
   * @param name the table's name
   */
  public CsvLoad table(String name) {
    table = Objects.requireNonNull(name, "name");
    return this;
  }

  /**
   * {@return this, with a key for the table}
   *
   * @param columns the key's columns
   */
  public CsvLoad key(String... columns) {
    key = List.of(columns);
    return this;
  }

  /**
   * {@return this, with one more spelling of NULL in every column}
   *
   * @param text the whole text of a field that stands for NULL
   */
  public CsvLoad nullText(String text) {
    nulls.add(Objects.requireNonNull(text, "text"));
    return this;
  }

  /**
   * {@return this, with a column's type given}
   *
   * @param column its name in the file
   * @param type its type
   */
  public CsvLoad type(String column, Type type) {
    types.put(column, Objects.requireNonNull(type, "type"));
    return this;
  }

  /**
   * {@return this, with the decimal sign given}
   *
   * @param sign the decimal sign of all the file's numbers
   */
  public CsvLoad decimal(DecimalSign sign) {
    decimalComma = Objects.requireNonNull(sign, "sign") == DecimalSign.COMMA;
    return this;
  }

  /**
   * {@return this, with the order in dates given}
   *
   * @param order the order in all the file's dates
   */
  public CsvLoad dateOrder(DateOrder order) {
    dateOrder =
        switch (Objects.requireNonNull(order, "order")) {
          case DMY -> Notation.DAY_FIRST;
          case MDY -> Notation.MONTH_FIRST;
          case YMD -> Notation.YEAR_FIRST;
        };
    return this;
  }

  /**
   * {@return this, with the delimiter given}
   *
   * @param delimiter what stands between fields
   * @throws IllegalArgumentException if it is a double quote or a line end
   */
  public CsvLoad delimiter(char delimiter) {
    hints.delimiter(delimiter);
    return this;
  }

  /**
   * {@return this, with the encoding given}
   *
   * @param encoding the encoding of the file's text
   */
  public CsvLoad encoding(Charset encoding) {
    hints.encoding(encoding);
    return this;
  }

  /**
   * {@return this, with the header's place given}
   *
   * @param lines the number of lines above the header
   * @throws IllegalArgumentException if it is negative
   */
  public CsvLoad skip(int lines) {
    hints.skip(lines);
    return this;
  }

  /**
   * {@return this, with the table's end given}
   *
   * @param lines the number of lines to leave out, counted back from the last that is not empty
   * @throws IllegalArgumentException if it is negative
   */
  public CsvLoad skipLast(int lines) {
    hints.skipLast(lines);
    return this;
  }

  /** {@return this, with the first row taken for the names of the columns} */
  public CsvLoad header() {
    hints.header(true);
    return this;
  }

  /**
   * {@return this, with the first row taken for data} The columns of a new table are named column1
   * and so on, and those of a table that exists are filled in order.
   */
  public CsvLoad noHeader() {
    hints.header(false);
    return this;
  }

  /**
   * {@return this, with the start of comments given}
   *
   * @param start what a line starts with if it is to be left out; if this is empty, none is
   * @throws IllegalArgumentException if it holds a line end
   */
  public CsvLoad comment(String start) {
    hints.comment(Objects.requireNonNull(start, "start"));
    return this;
  }

  /**
   * {@return this, with the quote given}
   *
   * @param quote what encloses a field that may hold delimiters and line breaks
   * @throws IllegalArgumentException if it is a line end
   */
  public CsvLoad quote(char quote) {
    hints.quote(quote);
    return this;
  }

  /** {@return this, with every quote taken for plain text} */
  public CsvLoad noQuotes() {
    hints.quote(Quoting.NONE);
    return this;
  }

  /**
   * {@return this, with the escape given}
   *
   * @param escape what makes plain text of a quote, a delimiter or an escape after it; the quote
   *     itself stands for standard CSV
   * @throws IllegalArgumentException if it is a line end
   */
  public CsvLoad escape(char escape) {
    hints.escape(escape);
    return this;
  }

  /**
   * {@return this, with quotes allowed inside a quoted field though they are not doubled} Such a
   * field ends at a quote before a delimiter or the end of its line.
   */
  public CsvLoad looseQuotes() {
    hints.looseQuotes();
    return this;
  }

  /**
   * {@return this, with NULL for the cells that a row leaves off at its end} Empty cells beyond the
   * last column are dropped.
   */
  public CsvLoad padRows() {
    hints.padRows();
    return this;
  }

  /**
   * {@return this, with a listener}
   *
   * @param listener is told often what fraction is done, which goes back if the file has to be read
   *     again
   */
  public CsvLoad progress(DoubleConsumer listener) {
    progress = Objects.requireNonNull(listener, "listener");
    return this;
  }

  Loaded into(Store store) throws IOException {
    LoadRequest request = request();
    Destination destination =
        new Destination(store.database, store.runner, store.session::retype, request.table());
    Loader.Outcome outcome = Loader.load(destination, request);
    return new Done(
        store.table(request.table()),
        outcome.rows(),
        outcome.created(),
        List.copyOf(outcome.notes()));
  }

  private LoadRequest request() {
    return new LoadRequest(
        file,
        table,
        hints.build(),
        key,
        List.copyOf(nulls),
        Map.copyOf(types),
        decimalComma,
        dateOrder,
        progress);
  }

  /** What stands between a number's whole part and its fraction. */
  public enum DecimalSign {
    /** As in 1,234.5. */
    POINT,
    /** As in 1.234,5. */
    COMMA
  }

  /** The order of the parts of a date that does not start with a year of four digits. */
  public enum DateOrder {
    /** As in 31/12/2024. */
    DMY,
    /** As in 12/31/2024. */
    MDY,
    /** As in 24/12/31. */
    YMD
  }

  /** What a load did. Immutable. Only QCC implements this, and later releases may add methods. */
  public interface Loaded {
    /** {@return the table, whose schema shows the types} */
    Table table();

    /** {@return the rows that it added} */
    long rows();

    /** {@return whether it made the table} */
    boolean created();

    /** {@return what the user may not expect, such as skipped lines, as sentences} */
    List<String> notes();
  }

  record Done(Table table, long rows, boolean created, List<Message> messages) implements Loaded {
    @Override
    public List<String> notes() {
      return new Notes(messages);
    }
  }
}

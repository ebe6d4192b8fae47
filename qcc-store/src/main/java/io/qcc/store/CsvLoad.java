package io.qcc.store;

import io.qcc.store.csv.CsvHints;
import io.qcc.store.csv.Message;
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
  private CsvHints hints = CsvHints.NONE;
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
   * @param file the file, which has a header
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
   */
  public CsvLoad delimiter(char delimiter) {
    hints = new CsvHints(delimiter, hints.encoding(), hints.skipLines());
    return this;
  }

  /**
   * {@return this, with the encoding given}
   *
   * @param encoding the encoding of the file's text
   */
  public CsvLoad encoding(Charset encoding) {
    hints = new CsvHints(hints.delimiter(), encoding, hints.skipLines());
    return this;
  }

  /**
   * {@return this, with the header's place given}
   *
   * @param lines the number of lines above the header
   */
  public CsvLoad skip(int lines) {
    hints = new CsvHints(hints.delimiter(), hints.encoding(), lines);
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
    Loader.Outcome outcome = Loader.load(store.database.catalog(), store.runner, request);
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
        hints,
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

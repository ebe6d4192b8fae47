package io.qcc.store;

import io.qcc.store.csv.CsvHints;
import io.qcc.store.load.Request;
import io.qcc.store.schema.Type;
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
 * A CSV file to {@linkplain Store#load load}. What is not set here is found out from the file. Not
 * thread-safe.
 */
public final class CsvLoad {
  private final Path file;
  private String table;
  private CsvHints hints = CsvHints.NONE;
  private List<String> key = List.of();
  private final List<String> nulls = new ArrayList<>();
  private final Map<String, Type> types = new LinkedHashMap<>();
  private @Nullable Boolean decimalComma;
  private @Nullable Boolean dayFirst;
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
   * @param text a whole cell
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
   * @param comma true for 1.234,5 and false for 1,234.5
   */
  public CsvLoad decimalComma(boolean comma) {
    decimalComma = comma;
    return this;
  }

  /**
   * {@return this, with the order in dates given}
   *
   * @param first true for 31/12/2024 and false for 12/31/2024
   */
  public CsvLoad dayFirst(boolean first) {
    dayFirst = first;
    return this;
  }

  /**
   * {@return this, with the delimiter given}
   *
   * @param delimiter what stands between cells
   */
  public CsvLoad delimiter(char delimiter) {
    hints = new CsvHints(delimiter, hints.encoding(), hints.skipLines());
    return this;
  }

  /**
   * {@return this, with the encoding given}
   *
   * @param encoding the file's
   */
  public CsvLoad encoding(Charset encoding) {
    hints = new CsvHints(hints.delimiter(), encoding, hints.skipLines());
    return this;
  }

  /**
   * {@return this, with the header's place given}
   *
   * @param lines the lines above it
   */
  public CsvLoad skip(int lines) {
    hints = new CsvHints(hints.delimiter(), hints.encoding(), lines);
    return this;
  }

  /**
   * {@return this, with a listener}
   *
   * @param listener is told often what fraction is done; it may start over once
   */
  public CsvLoad progress(DoubleConsumer listener) {
    progress = Objects.requireNonNull(listener, "listener");
    return this;
  }

  Request request() {
    return new Request(
        file,
        table,
        hints,
        key,
        List.copyOf(nulls),
        Map.copyOf(types),
        decimalComma,
        dayFirst,
        progress);
  }

  /**
   * What a load did.
   *
   * @param table the table, whose schema shows the types
   * @param rows the rows that it added
   * @param created whether it made the table
   * @param notes what the user may not expect, such as skipped lines, as sentences
   */
  public record Loaded(Table table, long rows, boolean created, List<String> notes) {}
}

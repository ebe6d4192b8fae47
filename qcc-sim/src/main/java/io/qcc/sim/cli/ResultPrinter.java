package io.qcc.sim.cli;

import com.google.gson.stream.JsonWriter;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import de.siegmar.fastcsv.writer.QuoteStrategies;
import io.qcc.store.command.SqlText;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Prints a result as its rows come. Stored text is escaped, so that a terminal does not take it for
 * a control sequence, nor a spreadsheet for a formula.
 */
final class ResultPrinter {
  /** The widths of a table's columns are measured on this many rows at its start. */
  private static final int ROWS_MEASURED = 1000;

  private static final int MAX_WIDTH = 80;
  private static final Pattern FORMULA =
      Pattern.compile("(?s)(?![-+]?[\\d.,]*$)\\s*[-+=@].*|[\t\r].*");

  private final Console console;
  private final List<String> names;
  private final Rows rows;
  private final boolean raw;
  private long count;

  /** The row that is to be printed next, if it has been fetched. */
  private @Nullable List<@Nullable Object> ahead;

  private boolean ended;

  /** Fetches the first row, so that a query that fails at once prints nothing. */
  ResultPrinter(Console console, List<String> names, Rows rows, boolean raw) throws IOException {
    this.console = console;
    this.names = names;
    this.rows = rows;
    this.raw = raw;
    this.ahead = rows.next();
    this.ended = ahead == null;
  }

  /** Prints all the rows, and returns their number. */
  long print(ResultFormat format) throws IOException {
    java.io.Writer out = new BufferedWriter(console.out());
    try {
      switch (format) {
        case TABLE -> table(out);
        case CSV -> csv(out);
        case JSON -> json(out);
      }
    } finally {
      out.flush();
    }
    return count;
  }

  /** Whether there is another row to print. It is false once the output is closed, as by head. */
  private boolean hasNext() throws IOException {
    if (ahead == null && !ended) {
      boolean closed = count % ROWS_MEASURED == 0 && console.out().checkError();
      ahead = closed ? null : rows.next();
      ended = ahead == null;
    }
    return !ended;
  }

  private List<@Nullable Object> next() {
    List<@Nullable Object> row = Objects.requireNonNull(ahead);
    ahead = null;
    count++;
    return row;
  }

  private void table(java.io.Writer out) throws IOException {
    List<List<@Nullable Object>> first = new ArrayList<>();
    while (first.size() < ROWS_MEASURED && hasNext()) {
      first.add(next());
    }
    int[] widths = names.stream().mapToInt(name -> width(shown(name))).toArray();
    first.forEach(
        row ->
            Arrays.setAll(
                widths, i -> Math.max(widths[i], Math.min(MAX_WIDTH, width(shown(row.get(i)))))));
    line(out, new ArrayList<>(names), widths);
    line(out, IntStream.of(widths).mapToObj("-"::repeat).collect(Collectors.toList()), widths);
    for (List<@Nullable Object> row : first) {
      line(out, row, widths);
    }
    while (hasNext()) {
      line(out, next(), widths);
    }
  }

  private static void line(java.io.Writer out, List<@Nullable Object> row, int[] widths)
      throws IOException {
    StringJoiner line = new StringJoiner("  ", "", "\n");
    for (int i = 0; i < widths.length; i++) {
      String text = shown(row.get(i));
      String padding = " ".repeat(Math.max(0, widths[i] - width(text)));
      line.add(
          row.get(i) instanceof Number
              ? padding + text
              : i + 1 < widths.length ? text + padding : text);
    }
    out.write(line.toString());
  }

  private static String shown(@Nullable Object value) {
    return value == null ? "NULL" : Console.visible(SqlText.format(value));
  }

  /**
   * Returns the columns that a text takes on a terminal. A combining mark takes none, and an East
   * Asian letter or an emoji takes two.
   */
  private static int width(String text) {
    return text.codePoints()
        .map(
            point ->
                Character.getType(point) == Character.NON_SPACING_MARK
                    ? 0
                    : (point >= 0x2e80 && point <= 0xd7a3) || point >= 0x1f300 ? 2 : 1)
        .sum();
  }

  private void csv(java.io.Writer out) throws IOException {
    CsvWriter csv =
        CsvWriter.builder()
            .lineDelimiter(LineDelimiter.LF)
            .quoteStrategy(QuoteStrategies.EMPTY)
            .build(out);
    try {
      csv.writeRecord(names.stream().map(this::field).toList());
      while (hasNext()) {
        csv.writeRecord(next().stream().map(this::field).toList());
      }
    } finally {
      csv.flush();
    }
  }

  private @Nullable String field(@Nullable Object value) {
    if (value instanceof String text) {
      String guarded = !raw && FORMULA.matcher(text).matches() ? "'" + text : text;
      return console.outIsTerminal() ? Console.visible(guarded) : guarded;
    }
    return value == null ? null : SqlText.format(value);
  }

  private void json(java.io.Writer out) throws IOException {
    Set<String> keys = new LinkedHashSet<>();
    for (String name : names) {
      String key = name;
      while (!keys.add(key)) {
        key += "_";
      }
    }
    out.write('[');
    for (boolean first = true; hasNext(); first = false) {
      StringWriter text = new StringWriter();
      JsonWriter json = new JsonWriter(text).beginObject();
      Iterator<@Nullable Object> values = next().iterator();
      for (String key : keys) {
        value(json.name(key), values.next());
      }
      json.endObject();
      out.write((first ? "\n" : ",\n") + Console.visible(text.toString()));
    }
    out.write(count > 0 ? "\n]\n" : "]\n");
  }

  private static void value(JsonWriter json, @Nullable Object value) throws IOException {
    if (value instanceof Boolean
        || (value instanceof Number number
            && !(value instanceof Double && !Double.isFinite(number.doubleValue())))) {
      json.jsonValue(SqlText.format(value));
    } else {
      json.value(value == null ? null : SqlText.format(value));
    }
  }

  /** The rows to print. */
  interface Rows {
    /** Returns the next row, or null after the last. */
    @Nullable List<@Nullable Object> next() throws IOException;
  }
}

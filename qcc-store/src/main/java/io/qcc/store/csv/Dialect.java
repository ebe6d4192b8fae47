package io.qcc.store.csv;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The layout of a file: its delimiter, its style of quoting and the line of its header.
 *
 * @param spacedQuotes whether a space may stand between a delimiter and a quote
 * @param headerLine the physical line of the header, counted from 1
 * @param width the number of fields in the header
 * @param consistentRows how many rows of the sample are as wide as the header; it is 0 for a width
 *     of 1, which any delimiter that never occurs would give
 */
record Dialect(
    char delimiter, boolean spacedQuotes, int headerLine, int width, int consistentRows) {
  private static final String DELIMITERS = ",;\t|";
  private static final int SAMPLE_ROWS = 200;
  private static final Pattern DECLARED = Pattern.compile("(?i)\"?sep=([^\"\r\n])\"?[\r\n]");
  private static final Pattern NUMBER = Pattern.compile("\\s*[-+]?\\d[\\d.,:/ -]*");

  private static final Pattern YEAR = Pattern.compile("(19|20)\\d\\d");

  /**
   * The dialect under which most rows are consistent is the best. A wrong delimiter can make the
   * header look like a title, so the earlier header wins a tie, and then the wider one.
   */
  private static final Comparator<Dialect> PLAUSIBILITY =
      Comparator.comparingInt(Dialect::consistentRows)
          .thenComparingInt(dialect -> -dialect.headerLine)
          .thenComparingInt(Dialect::width);

  /** Parses a sample in each dialect that the hints allow, and returns the most plausible. */
  static Dialect sniff(String sample, CsvHints hints) {
    Matcher declared = DECLARED.matcher(sample);
    String delimiters = declared.lookingAt() ? declared.group(1) : DELIMITERS;
    int skip = Objects.requireNonNullElse(hints.skipLines(), declared.lookingAt() ? 1 : 0);
    List<Dialect> candidates = new ArrayList<>();
    for (char delimiter : Objects.toString(hints.delimiter(), delimiters).toCharArray()) {
      candidates.add(evaluate(sample, delimiter, false, skip, hints.skipLines() == null));
      if (delimiter > ' ' && sample.contains(delimiter + " \"")) {
        candidates.add(evaluate(sample, delimiter, true, skip, hints.skipLines() == null));
      }
    }
    Dialect best = Collections.max(candidates, PLAUSIBILITY);
    Dialect spaced = evaluate(sample, best.delimiter, true, skip, hints.skipLines() == null);
    return candidates.contains(spaced) && spaced.consistentRows >= best.consistentRows
        ? spaced
        : best;
  }

  /** Returns a parser that starts at the header. */
  CsvReader<CsvRow> open(java.io.Reader text, CsvRow row) {
    return open(text, row, headerLine - 1);
  }

  CsvReader<CsvRow> open(java.io.Reader text, CsvRow row, int skippedLines) {
    CsvReader<CsvRow> reader =
        CsvReader.builder()
            .fieldSeparator(delimiter)
            .trimWhitespacesAroundQuotes(spacedQuotes)
            .allowUnclosedQuote(false)
            .skipEmptyLines(false)
            .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
            .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
            .maxBufferSize(CsvRow.MAX_CHARS)
            .build(row.new FieldHandler(), text);
    reader.skipLines(skippedLines);
    return reader;
  }

  private static Dialect evaluate(
      String sample, char delimiter, boolean spacedQuotes, int skip, boolean mayHaveTitle) {
    Dialect plain = new Dialect(delimiter, spacedQuotes, skip + 1, 1, 0);
    List<RowShape> rows = plain.shapes(sample);
    if (rows.isEmpty()) {
      return plain;
    }
    int header = mayHaveTitle ? headerAmong(rows) : 0;
    int width = rows.get(header).fields;
    long consistentRows = rows.stream().skip(header).filter(row -> row.fields == width).count();
    return new Dialect(
        delimiter,
        spacedQuotes,
        rows.get(header).line,
        width,
        width > 1 ? (int) consistentRows : 0);
  }

  private List<RowShape> shapes(String sample) {
    List<RowShape> rows = new ArrayList<>();
    boolean afterBlank = false;
    try {
      for (CsvRow row : open(new StringReader(sample), new CsvRow())) {
        if (rows.size() == SAMPLE_ROWS) {
          break;
        } else if (!row.isBlank()) {
          rows.add(RowShape.of(row, afterBlank));
        }
        afterBlank = row.isBlank();
      }
    } catch (CsvParseException cutShortOrWrongDelimiter) {
      return rows;
    }
    return rows;
  }

  /**
   * Returns the index of the header, which is the first row unless that is clearly a title. The
   * doubt goes this way because a title that is taken for the header gets the file refused, while a
   * header that is taken for a title loses a row silently.
   */
  private static int headerAmong(List<RowShape> rows) {
    Map<Integer, Long> widths =
        rows.stream().collect(Collectors.groupingBy(RowShape::fields, Collectors.counting()));
    int usual =
        Collections.max(
            widths.keySet(),
            Comparator.<Integer, Long>comparing(widths::get).thenComparing(width -> width));
    // A row that is nearly full counts as a title only if a blank line sets it apart.
    boolean needsGap = false;
    for (int i = 0; i < rows.size(); i++) {
      RowShape row = rows.get(i);
      // If a full row has numbers right below it, it holds the names of the columns. A sparse row
      // above it then only labels groups of columns, and needs no blank line.
      boolean names =
          row.filled == usual
              && i + 1 < rows.size()
              && rows.get(i + 1).hasNumber
              && rows.get(0).filled * 2 <= usual;
      needsGap &= !row.afterBlank && !names;
      if (row.fields == usual && (row.filled * 2 > usual || !row.startsFilled)) {
        return (row.hasNumber || needsGap || mayBeOneColumn(rows)) ? 0 : i;
      }
      needsGap |= row.filled > 1 && (row.fields == usual || row.filled * 2 >= usual);
    }
    return 0;
  }

  /**
   * Whether the file may have a single column of text. Its first row is then a header of one word
   * and not a title, and what looks like a delimiter below it is a part of the values.
   */
  private static boolean mayBeOneColumn(List<RowShape> rows) {
    return rows.get(0).isWord && rows.stream().noneMatch(row -> row.hasNumber || row.afterBlank);
  }

  /**
   * What is needed of a row to tell a title from a header.
   *
   * @param filled how many of its fields are not blank
   * @param isWord whether it is a single field with no space in it
   * @param afterBlank whether a blank row stands right above it
   */
  private record RowShape(
      int line,
      int fields,
      int filled,
      boolean isWord,
      boolean startsFilled,
      boolean hasNumber,
      boolean afterBlank) {
    static RowShape of(CsvRow row, boolean afterBlank) {
      List<String> fields = IntStream.range(0, row.size()).mapToObj(row::text).toList();
      long numbers = fields.stream().filter(NUMBER.asMatchPredicate()).count();
      // Two or more years after the first field are taken for names of columns, not for data.
      long years = fields.stream().skip(1).filter(YEAR.asMatchPredicate()).count();
      return new RowShape(
          (int) row.line(),
          fields.size(),
          (int) fields.stream().filter(field -> !field.isBlank()).count(),
          fields.size() == 1 && !fields.get(0).contains(" "),
          !fields.get(0).isBlank(),
          numbers > 0 && (years < 2 || years < numbers),
          afterBlank);
    }
  }
}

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
 * How a file is laid out, as its start shows.
 *
 * @param spacedQuotes whether a space may stand between a delimiter and a quote
 * @param headerLine the physical line of the header, from 1
 * @param consistentRows how many rows of the sample have the header's number of fields, if that is
 *     two or more
 */
record Dialect(
    char delimiter, boolean spacedQuotes, int headerLine, int width, int consistentRows) {
  private static final String DELIMITERS = ",;\t|";
  private static final int SAMPLE_ROWS = 200;
  private static final Pattern DECLARED = Pattern.compile("(?i)\"?sep=([^\"\r\n])\"?[\r\n]");
  private static final Pattern NUMBER = Pattern.compile("\\s*[-+]?\\d[\\d.,:/ -]*");

  private static final Pattern YEAR = Pattern.compile("(19|20)\\d\\d");

  /** A wrong delimiter can make the header look like a title, so the earlier header wins a tie. */
  private static final Comparator<Dialect> PLAUSIBILITY =
      Comparator.comparingInt(Dialect::consistentRows)
          .thenComparingInt(dialect -> -dialect.headerLine)
          .thenComparingInt(Dialect::width);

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

  /** Returns a reader that starts at the header. */
  CsvReader<CsvRow> open(java.io.Reader text, CsvRow row) {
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
    reader.skipLines(headerLine - 1);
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

  /** Whatever is not clearly a title is the header: a ragged row is refused, a lost one is not. */
  private static int headerAmong(List<RowShape> rows) {
    Map<Integer, Long> widths =
        rows.stream().collect(Collectors.groupingBy(RowShape::fields, Collectors.counting()));
    int usual =
        Collections.max(
            widths.keySet(),
            Comparator.<Integer, Long>comparing(widths::get).thenComparing(width -> width));
    boolean needsGap = false;
    for (int i = 0; i < rows.size(); i++) {
      RowShape row = rows.get(i);
      // A full row of names over numbers makes a sparse row above it a heading of groups.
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

  /** One word, and right below it only text, which may be its fields with delimiters inside. */
  private static boolean mayBeOneColumn(List<RowShape> rows) {
    return rows.get(0).isWord && rows.stream().noneMatch(row -> row.hasNumber || row.afterBlank);
  }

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
      long years =
          fields.stream().skip(1).filter(YEAR.asMatchPredicate()).count(); // they head columns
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

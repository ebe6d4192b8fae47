package io.qcc.store.csv;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;

/** The scanner must give the parser's rows, lines and failures, wherever a read ends. */
class RowReaderTest {
  /** The last three share their low bytes with a comma, a quote and a line feed. */
  private static final String ALPHABET = "ab  ,,;\t\"\r\n\u012c\u0122\u010a";

  private static final List<String> BREAKS = List.of("\n", "\r\n", "\r");

  @Test
  void agreesWithTheParserOnRandomText() {
    for (long seed = 0; seed < 5000; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      char delimiter = ",,;\t\u012c".charAt(random.nextInt(5));
      Dialect dialect = new Dialect(delimiter, random.nextBoolean(), 0);
      String text = rows(random, delimiter, random.nextInt(6)) + noise(random, 12);
      boolean padded = random.nextBoolean();

      assertThat(read(dialect, new Trickle(text, random, false), padded))
          .as("seed %d", seed)
          .isEqualTo(parse(dialect, new StringReader(text), padded));
    }
  }

  @Test
  void agreesWithTheParserOnLongRowsAndWideOnes() {
    SplittableRandom random = new SplittableRandom(1);
    Dialect dialect = new Dialect(',', false, 0);
    String before = rows(random, ',', 10_000);
    for (String odd :
        List.of(
            "",
            "x".repeat(RowScanner.BUFFER_CHARS),
            ",".repeat(CsvRow.MAX_FIELDS - 1),
            ",".repeat(CsvRow.MAX_FIELDS))) {
      String text = before + odd + "\nlast,\"open";

      assertThat(read(dialect, new StringReader(text), false))
          .isEqualTo(parse(dialect, new StringReader(text), false));
    }
  }

  @Test
  void theScannerAloneReadsWellFormedRows() {
    String text = rows(new SplittableRandom(2), ',', 10_000) + "end\n";
    RowScanner scanner = new RowScanner(new StringReader(text), new Dialect(',', true, 0));
    CsvRow row = new CsvRow();

    assertThat(describe(() -> scanner.next(row), row, false)).hasSizeGreaterThan(9000);
    assertThat(scanner.isExhausted()).isTrue();
  }

  @Test
  void aFailureToReadFollowsTheRowsBeforeIt() {
    Reader text = new Trickle("a\nb\nc", new SplittableRandom(3), true);

    assertThat(read(new Dialect(',', false, 0), text, false))
        .startsWith("1 [a]", "2 [b]")
        .hasSize(3)
        .last()
        .asString()
        .contains("device");
  }

  private static List<String> read(Dialect dialect, Reader text, boolean padded) {
    CsvRow row = new CsvRow();
    return describe(new RowReader(dialect, text, row)::next, row, padded);
  }

  private static List<String> parse(Dialect dialect, Reader text, boolean padded) {
    CsvRow row = new CsvRow();
    Iterator<CsvRow> parser = dialect.open(text, row).iterator();
    return describe(() -> parser.hasNext() && parser.next() != null, row, padded);
  }

  private static List<String> describe(BooleanSupplier next, CsvRow row, boolean padded) {
    row.padded = padded;
    List<String> rows = new ArrayList<>();
    try {
      while (next.getAsBoolean()) {
        List<String> fields = new ArrayList<>();
        for (int field = 0; field < row.size(); field++) {
          fields.add(row.isQuoted(field) ? "<" + row.text(field) + ">" : row.text(field));
        }
        rows.add(row.line() + " " + fields);
      }
    } catch (RuntimeException e) {
      rows.add(row.line() + " " + e + " " + e.getCause());
    }
    return rows;
  }

  private static String rows(SplittableRandom random, char delimiter, int count) {
    StringBuilder text = new StringBuilder();
    for (int row = 0; row < count; row++) {
      for (int left = random.nextInt(4); left >= 0; left--) {
        String field = noise(random, 6);
        text.append(
            random.nextBoolean()
                ? '"' + field.replace("\"", "\"\"") + '"'
                : field.replaceAll("[\"\r\n]", ""));
        text.append(left > 0 ? delimiter : BREAKS.get(random.nextInt(BREAKS.size())));
      }
    }
    return text.toString();
  }

  private static String noise(SplittableRandom random, int bound) {
    StringBuilder text = new StringBuilder();
    random
        .ints(random.nextInt(bound), 0, ALPHABET.length())
        .forEach(i -> text.append(ALPHABET.charAt(i)));
    return text.toString();
  }

  /** Gives a few characters at a time, and may fail once where the text ends. */
  private static final class Trickle extends Reader {
    private final StringReader text;
    private final SplittableRandom random;
    private boolean fails;

    Trickle(String text, SplittableRandom random, boolean fails) {
      this.text = new StringReader(text);
      this.random = random;
      this.fails = fails;
    }

    @Override
    public int read(char[] target, int from, int length) throws IOException {
      int count = text.read(target, from, Math.min(length, 1 + random.nextInt(20)));
      if (count < 0 && fails) {
        fails = false;
        throw new IOException("device");
      }
      return count;
    }

    @Override
    public void close() {}
  }
}

package io.qcc.store.csv;

import de.siegmar.fastcsv.reader.CsvParseException;
import java.io.Reader;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a sample of a file in each way that the hints allow, and picks the most plausible. */
final class DialectSniffer {
  private static final String DELIMITERS = ",;\t|";

  /** These are too common in text to be guessed, so a note only suggests them. */
  private static final List<Character> RARE_DELIMITERS = List.of(' ', ':', '~', '^');

  private static final int SAMPLE_ROWS = 200;
  private static final Pattern DECLARED = Pattern.compile("(?i)\"?sep=([^\"\r\n])\"?[\r\n]");

  /**
   * The reading with the most consistent rows is the best. A wrong delimiter can make the header
   * look like a title, so the earlier header wins a tie, and then the wider one.
   */
  private static final Comparator<Reading> PLAUSIBILITY =
      Comparator.comparingLong(Reading::consistentRows)
          .thenComparingInt(reading -> -reading.dialect().skippedLines())
          .thenComparingInt(Reading::width);

  private final String sample;
  private final CsvHints hints;
  private final String delimiters;

  /** The lines that are above the table under any delimiter. */
  private final int knownLines;

  /** The lines above the last of the leading lines that start with a hash, or -1 with none. */
  private final int linesAboveLastHash;

  DialectSniffer(String sample, CsvHints hints) {
    this.sample = sample;
    this.hints = hints;
    Matcher declared = DECLARED.matcher(sample);
    boolean isDeclared = declared.lookingAt();
    delimiters = Objects.toString(hints.delimiter(), isDeclared ? declared.group(1) : DELIMITERS);
    knownLines = Objects.requireNonNullElse(hints.skipLines(), isDeclared ? 1 : 0);
    linesAboveLastHash = hints.skipLines() == null && hints.comment() == null ? lastHash() : -1;
  }

  /** Returns the best reading, and adds a note for each guess in it that could be wrong. */
  Reading sniff(List<Message> notes) {
    Reading best = bestWith(Objects.requireNonNullElse(hints.quoting(), Quoting.STANDARD));
    if (hints.quoting() == null) {
      best = withBestQuoting(best);
      if (!best.quoting().equals(Quoting.STANDARD)) {
        notes.add(best.quoting().note());
      }
    }
    int skipped = best.dialect().skippedLines();
    if (skipped > knownLines) {
      notes.add(
          Message.of(skipped + " line(s) above the header were skipped; to start elsewhere, give ")
              .then(Setting.SKIP));
    }
    if (best.width() == 1 && hints.delimiter() == null) {
      suggestDelimiter(best.quoting(), notes);
    }
    return best;
  }

  /** Leaves the standard quoting only for one that reads more of the sample. */
  private Reading withBestQuoting(Reading standard) {
    if (standard.quotedRows() == 0 && sample.contains(standard.dialect().delimiter() + "'")) {
      Reading single = bestWith(Quoting.SINGLE);
      if (single.isConsistent()
          && (!standard.isConsistent() || single.quotedRows() * 2 >= single.rows().size())) {
        return single;
      }
    }
    Reading best = standard;
    for (Quoting quoting : curesFor(standard)) {
      Reading other = bestWith(quoting);
      boolean readsMore =
          other.width() == 1
              ? best.width() == 1 && other.rows().size() > best.rows().size()
              : other.consistentRows() > best.consistentRows();
      if (readsMore && (other.isConsistent() || !quoting.equals(Quoting.UNQUOTED))) {
        best = other;
      }
    }
    return best;
  }

  /** Returns the quotings that could explain what is wrong with the standard reading. */
  private List<Quoting> curesFor(Reading standard) {
    List<Quoting> others = new ArrayList<>();
    if (!standard.isConsistent() && sample.contains("\\\"")) {
      others.add(Quoting.BACKSLASH);
    }
    if (standard.isBroken()) {
      others.add(Quoting.LOOSE);
    }
    if (standard.isBroken()
        && standard.dialect().delimiter() == '\t'
        && standard.quotedRows() == 0) {
      others.add(Quoting.UNQUOTED);
    }
    return others;
  }

  private Reading bestWith(Quoting quoting) {
    List<Reading> candidates = new ArrayList<>();
    for (int i = 0; i < delimiters.length(); i++) {
      char delimiter = delimiters.charAt(i);
      Reading plain = read(delimiter, false, quoting);
      boolean maySpace = delimiter > ' ' && sample.contains(delimiter + " " + quoting.quote());
      Reading spaced = maySpace ? read(delimiter, true, quoting) : plain;
      candidates.add(spaced.consistentRows() >= plain.consistentRows() ? spaced : plain);
    }
    return Collections.max(candidates, PLAUSIBILITY);
  }

  private Reading read(char delimiter, boolean spacedQuotes, Quoting quoting) {
    int skip = Math.max(knownLines, linesAboveLastHash);
    Reading all = parse(new Dialect(delimiter, spacedQuotes, skip), quoting);
    if (linesAboveLastHash >= 0
        && (all.rows().isEmpty() || Preamble.startsWithComment(all.rows()))) {
      all = parse(new Dialect(delimiter, spacedQuotes, skip + 1), quoting);
    }
    if (all.rows().isEmpty()
        || hints.skipLines() != null
        || Objects.equals(hints.hasHeader(), false)) {
      return all;
    }
    int start = Preamble.lengthOf(all.rows());
    List<SampleRow> table = all.rows().subList(start, all.rows().size());
    return start == 0
        ? all
        : new Reading(
            new Dialect(delimiter, spacedQuotes, table.get(0).line - 1),
            quoting,
            table,
            all.isBroken());
  }

  private Reading parse(Dialect dialect, Quoting quoting) {
    Reader text =
        LineFilter.over(
            new StringReader(sample), dialect.delimiter(), quoting, dialect.skippedLines(), hints);
    List<SampleRow> rows = new ArrayList<>();
    boolean afterBlank = false;
    try {
      for (CsvRow row : dialect.open(text, new CsvRow())) {
        if (rows.size() == SAMPLE_ROWS) {
          break;
        } else if (!row.isBlank()) {
          rows.add(new SampleRow(row, afterBlank));
        }
        afterBlank = row.isBlank();
      }
    } catch (CsvParseException cutShortOrWrongDialect) {
      return new Reading(dialect, quoting, rows, true);
    }
    return new Reading(dialect, quoting, rows, false);
  }

  /**
   * Finds the last line of the comments at the top. They are not parsed, since they may hold a
   * quote that is never closed. If all the lines start with a hash, they are data.
   */
  private int lastHash() {
    List<String> leading =
        sample
            .lines()
            .skip(knownLines)
            .takeWhile(line -> line.isBlank() || line.startsWith("#"))
            .toList();
    int last = leading.size() - 1;
    while (last >= 0 && leading.get(last).isBlank()) {
      last--;
    }
    return last < 0 || sample.lines().skip(knownLines + leading.size()).findAny().isEmpty()
        ? -1
        : knownLines + last;
  }

  private void suggestDelimiter(Quoting quoting, List<Message> notes) {
    for (char delimiter : RARE_DELIMITERS) {
      Reading split = read(delimiter, false, quoting);
      if (split.consistentRows() > 1 && split.consistentRows() * 2 > split.rows().size()) {
        notes.add(
            Message.of("the file was read as one column; if it has several, give ")
                .then(Setting.DELIMITER, String.valueOf(delimiter)));
        return;
      }
    }
  }
}

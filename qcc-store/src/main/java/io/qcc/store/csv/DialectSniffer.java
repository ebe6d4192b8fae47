package io.qcc.store.csv;

import de.siegmar.fastcsv.reader.CsvParseException;
import java.io.Reader;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a sample of a file in each way that the hints allow, and picks the most plausible. */
final class DialectSniffer {
  private static final String DELIMITERS = ",;\t|";

  /** The last of these are too common in text to be guessed, so a note only suggests them. */
  private static final String SUGGESTED_DELIMITERS = DELIMITERS + " :~^#";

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
      doubtOneColumn(best).ifPresent(notes::add);
    }
    return best;
  }

  /** Leaves the standard quoting only for one that reads more of the sample. */
  private Reading withBestQuoting(Reading standard) {
    boolean hasSingleQuotes =
        standard.rows().stream()
            .flatMap(row -> row.fields.stream())
            .anyMatch(field -> field.stripLeading().startsWith("'"));
    if (standard.quotedRows() == 0 && hasSingleQuotes) {
      Reading single = bestWith(Quoting.SINGLE);
      if (single.isConsistent()
          && (!standard.isConsistent() || single.quotedRows() * 2 >= single.rows().size())) {
        return single;
      }
    }
    return standard.isConsistent() ? withLateEscapes(standard) : withBestCure(standard);
  }

  /** Looks beyond the first rows, since a quote inside a field is rare in most files. */
  private Reading withLateEscapes(Reading standard) {
    return sample.contains("\\\"")
            && rowsAsWide(standard, Quoting.BACKSLASH) > rowsAsWide(standard, Quoting.STANDARD)
        ? parse(standard.dialect(), Quoting.BACKSLASH)
        : standard;
  }

  private Reading withBestCure(Reading standard) {
    Reading best = standard;
    for (Quoting quoting : curesFor(standard)) {
      Reading other = bestWith(quoting);
      if (other.width() == 1) {
        // Under a delimiter that never occurs, loose quotes would make one field of any row.
        other = parse(standard.dialect(), quoting);
      }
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
    if (sample.contains("\\\"")) {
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
      boolean maySpace =
          delimiter > ' '
              && (sample.contains(delimiter + " " + quoting.quote())
                  || sample.contains(quoting.quote() + " " + delimiter));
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
    // Where rows may be short, a header above them must not pass for a title.
    boolean isWiderAbove = hints.padRows() && all.rows().get(0).filled > table.get(0).width();
    return start == 0 || isWiderAbove
        ? all
        : new Reading(
            new Dialect(delimiter, spacedQuotes, table.get(0).line - 1),
            quoting,
            table,
            all.isBroken());
  }

  private Reading parse(Dialect dialect, Quoting quoting) {
    List<SampleRow> rows = new ArrayList<>();
    boolean afterBlank = false;
    try {
      for (CsvRow row : open(dialect, quoting)) {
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

  /** Counts the rows of the whole sample that keep a reading's width under some quoting. */
  private int rowsAsWide(Reading reading, Quoting quoting) {
    int count = 0;
    try {
      for (CsvRow row : open(reading.dialect(), quoting)) {
        count += row.size() == reading.width() ? 1 : 0;
      }
    } catch (CsvParseException cutShortOrWrongQuoting) {
      return count;
    }
    return count;
  }

  private Iterable<CsvRow> open(Dialect dialect, Quoting quoting) {
    Reader text =
        LineFilter.over(
            new StringReader(sample), dialect.delimiter(), quoting, dialect.skippedLines(), hints);
    return dialect.open(text, new CsvRow());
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

  /** Returns a note if the rows of a single column look as if they had several. */
  private Optional<Message> doubtOneColumn(Reading reading) {
    Message start = Message.of("the file was read as one column; if it has several, ");
    int skipped = reading.dialect().skippedLines();
    for (int i = 0; i < SUGGESTED_DELIMITERS.length(); i++) {
      char delimiter = SUGGESTED_DELIMITERS.charAt(i);
      Message cure = start.then("give ").then(Setting.DELIMITER, String.valueOf(delimiter));
      if (splits(new Dialect(delimiter, false, skipped), reading.quoting())) {
        return Optional.of(cure);
      } else if (DELIMITERS.indexOf(delimiter) >= 0
          && splits(new Dialect(delimiter, false, skipped + 1), reading.quoting())) {
        return Optional.of(cure.then(" and ").then(Setting.SKIP, String.valueOf(skipped + 1)));
      }
    }
    boolean isAligned =
        reading.rows().size() > 1
            && reading.rows().stream().allMatch(row -> row.fields.get(0).strip().contains("  "));
    return isAligned
        ? Optional.of(start.then("save it with a delimiter in place of the spaces"))
        : Optional.empty();
  }

  private boolean splits(Dialect dialect, Quoting quoting) {
    Reading split = parse(dialect, quoting);
    return split.consistentRows() > 1 && split.consistentRows() * 10 >= split.rows().size() * 9L;
  }
}

package io.qcc.store.csv;

import de.siegmar.fastcsv.reader.CsvParseException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Gives the rows of a table, all as wide as its header. It passes over blank rows, comments, echoes
 * of the header and a footer, and keeps what is needed to say so. An ordinary row costs it a few
 * comparisons.
 */
final class TableRows {
  private static final int MAX_FOOTER_ROWS = 20;
  private static final Pattern ROW_COUNT = Pattern.compile("\\(\\d+ rows?( affected)?\\)");

  private final RowReader reader;
  private final CsvRow row;
  private final CsvHints hints;
  private final int width;

  /** The width of the header up to its last name. */
  private final int namedWidth;

  /** The width of most rows, which is above the header's if only they end with a delimiter. */
  private final int usualWidth;

  private final boolean startsWithValues;
  private final boolean hashesAreUsual;
  private final boolean hasHeader;

  /** The most fields that a row can have if rows are padded. */
  private final int paddedWidth;

  /** Rows that were read to see whether they are a footer, and are not. */
  private final Deque<CsvRow> pending = new ArrayDeque<>();

  /** Null if there is no header, or if the user wants no line taken for a comment. */
  private final @Nullable HeaderEcho echo;

  private final Lines rules = new Lines();
  private final Lines repeats = new Lines();
  private final Lines comments = new Lines();
  private final Lines keptHashes = new Lines();
  private final Lines evened = new Lines();
  private final Lines footer = new Lines();

  /** How many rows have had a blank one above them. */
  private long gaps;

  private boolean afterBlank;
  private long lastLine;

  /** Starts with the reader on the table's first row. */
  TableRows(
      RowReader reader, CsvRow row, CsvHeader header, List<SampleRow> sample, CsvHints hints) {
    this.reader = reader;
    this.row = row;
    this.hints = hints;
    this.hasHeader = header.isInFile();
    this.width = header.names().size();
    this.namedWidth = hasHeader ? sample.get(0).usedWidth() : width;
    this.usualWidth =
        hasHeader && sample.size() > 1
            ? Preamble.usualWidth(sample.subList(1, sample.size()))
            : width;
    this.startsWithValues = new HeaderEvidence(sample).holdsValues(0);
    this.hashesAreUsual = sample.stream().skip(1).allMatch(sampled -> sampled.startsWithHash);
    this.paddedWidth = hasHeader || !hints.columns().isEmpty() ? width : CsvHeader.widest(sample);
    this.echo = hasHeader && !"".equals(hints.comment()) ? new HeaderEcho(sample.get(0)) : null;
    this.lastLine = row.line();
    if (!hasHeader) {
      pending.add(row.copy());
    }
  }

  /**
   * Returns the next row, or null at the end. Other than by a fault, it fails as the parser does.
   */
  @Nullable CsvRow next() throws CsvFault {
    while (!pending.isEmpty() || advance()) {
      boolean wasPending = !pending.isEmpty();
      CsvRow next = wasPending ? pending.remove() : row;
      boolean isHashed = hints.comment() == null && next.startsWithHash();
      Lines skipped = skippedAs(next, isHashed);
      if (skipped != null) {
        skipped.add(next.line());
      } else if (!wasPending && (afterBlank || next.size() != width) && mayStartFooter()) {
        skipIfFooter();
      } else {
        if (isHashed && !hashesAreUsual) {
          keptHashes.add(next.line());
        }
        return next.size() == width ? next : even(next);
      }
    }
    return null;
  }

  /** Returns the line on which the last row so far starts, whether that was passed over or not. */
  long lastLine() {
    return lastLine;
  }

  List<Message> notes() {
    List<Message> notes = new ArrayList<>();
    if (rules.count > 0) {
      notes.add(
          Message.of(rules + " skipped, as it underlines the header; if it is a row, give ")
              .then(Setting.COMMENT, ""));
    }
    if (repeats.count > 0) {
      notes.add(
          Message.of(repeats + " skipped for repeating the header; to load such lines, give ")
              .then(Setting.COMMENT, ""));
    }
    if (comments.count > 0) {
      notes.add(
          Message.of(comments + " skipped, as # starts a comment; if no line is one, give ")
              .then(Setting.COMMENT, ""));
    }
    if (keptHashes.count > 0) {
      notes.add(
          Message.of(keptHashes + " loaded, though starting with #; to skip comments, give ")
              .then(Setting.COMMENT, "#"));
    }
    if (evened.count > 0) {
      notes.add(
          Message.of(
                  "the " + (usualWidth > width ? "rows end" : "header ends") + " with a delimiter")
              .then(
                  ", and the empty cells after it were left out; if the layout was misread, give ")
              .then(Setting.DELIMITER)
              .then(" or ")
              .then(Setting.SKIP));
    }
    if (footer.count > 0) {
      notes.add(
          Message.of(footer + " skipped as a footer; if there is none, give ")
              .then(Setting.SKIP_LAST, "0")
              .then(" and ")
              .then(Setting.PAD_ROWS));
    }
    return notes;
  }

  private boolean advance() {
    afterBlank = false;
    while (reader.next()) {
      if (!row.isBlank()) {
        gaps += afterBlank ? 1 : 0;
        lastLine = row.line();
        return true;
      }
      afterBlank = true;
    }
    return false;
  }

  /** Returns the kind of skipped lines that a row belongs to, or null if it is none of them. */
  private @Nullable Lines skippedAs(CsvRow any, boolean isHashed) {
    if (echo != null && echo.isRule(any)) {
      return rules;
    } else if (echo != null && echo.isRepeat(any)) {
      return repeats;
    }
    return isHashed && isComment(any) ? comments : null;
  }

  /**
   * Decides on a row that starts with a hash. One that fits the table may be data, such as a colour
   * or a rank. It is a comment only if it has words where the other rows have values.
   */
  private boolean isComment(CsvRow hashed) {

    boolean isProse = hashed.text(0).startsWith("# ");
    return (isProse && startsWithValues) || (!fits(hashed) && (isProse || hashed.size() == 1));
  }

  /**
   * Whether the current row is clearly no row of the table. A last row that was cut short must not
   * pass for a footer, so being short is not enough.
   */
  private boolean mayStartFooter() {
    if (hints.skipLastLines() != null || !isForeign()) {
      return false;
    }
    String first = row.text(0);
    boolean isSetApart = afterBlank && gaps == 1 && !hints.padRows();
    return ROW_COUNT.matcher(first).matches()
        || (hasWords(first)
            && (isSetApart || (startsWithValues && (afterBlank || first.contains(" ")))));
  }

  /** A spreadsheet pads a footer to the table's width, and then only its content gives it away. */
  private boolean isForeign() {
    return !fits(row)
        || (width > 1 && startsWithValues && row.usedSize() == 1 && hasWords(row.text(0)));
  }

  private static boolean hasWords(String field) {
    return FieldKind.of(field) == FieldKind.TEXT && field.chars().anyMatch(Character::isLetter);
  }

  /** Passes over the rest of the file if it is a few foreign rows, and else leaves them pending. */
  private void skipIfFooter() {
    do {
      pending.add(row.copy());
      if (!isForeign() || pending.size() > MAX_FOOTER_ROWS) {
        return;
      }
    } while (advance());
    pending.forEach(skipped -> footer.add(skipped.line()));
    pending.clear();
  }

  private boolean fits(CsvRow any) {
    int size = any.size();
    return size <= width ? size >= namedWidth : size == usualWidth && any.usedSize() <= width;
  }

  /** Gives a row the header's width, if that only adds or drops empty fields and is allowed. */
  private CsvRow even(CsvRow uneven) throws CsvFault {
    if (!hints.padRows() && fits(uneven)) {
      evened.add(uneven.line());
    } else if (!hints.padRows() || uneven.usedSize() > width) {
      throw misfit(uneven);
    }
    uneven.resize(width);
    return uneven;
  }

  private CsvFault misfit(CsvRow uneven) {
    long line = uneven.line();
    boolean isUsual = uneven.size() == usualWidth;
    Message message =
        Message.of("the row has " + uneven.size() + (uneven.size() == 1 ? " cell" : " cells"))
            .then(" and the ")
            .then((hasHeader ? "header " : "first row ") + width + "; mend it, or give ");
    if (uneven.usedSize() <= paddedWidth) {
      String what =
          uneven.size() <= paddedWidth ? "leave off their last cells" : "end with empty cells";
      message = message.then(Setting.PAD_ROWS).then(" if rows " + what + ", or ");
    }
    if (uneven.startsWithHash()) {
      message = message.then(Setting.COMMENT, "#").then(" if it is a comment, or ");
    }
    if (width == 1 && hints.delimiter() == null) {
      message =
          message
              .then(Setting.DELIMITER)
              .then(" with a character that the file lacks if it has one column, or ");
    }
    long remaining = linesFrom(line);
    if (remaining > 0 && !isUsual && Objects.requireNonNullElse(hints.skipLastLines(), 0) == 0) {
      message =
          message
              .then(Setting.SKIP_LAST, String.valueOf(remaining))
              .then(" if a footer starts here, or ");
    }
    return new CsvFault(
        message
            .then(Setting.DELIMITER)
            .then(" or ")
            .then(Setting.SKIP)
            .then(" if the layout was misread"),
        line,
        null);
  }

  /** Returns how many lines the file has from a given one on, or 0 if they are no footer. */
  private long linesFrom(long line) {
    boolean isSetApart = afterBlank;
    try {
      for (int rows = 0; rows < MAX_FOOTER_ROWS; rows++) {
        if (!advance()) {
          return lastLine - line + 1;
        } else if (!isSetApart && fits(row)) {
          return 0;
        }
      }
      return 0;
    } catch (CsvParseException | UncheckedIOException laterFault) {
      return 0;
    }
  }

  /** Counts the lines that one note is about. */
  private static final class Lines {
    long count;
    long first;

    void add(long line) {
      first = count++ == 0 ? line : first;
    }

    /** Returns the start of a sentence about them. */
    @Override
    public String toString() {
      return count == 1
          ? "line " + first + " was"
          : count + " lines from line " + first + " on were";
    }
  }
}

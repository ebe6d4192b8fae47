package io.qcc.store.csv;

import io.qcc.store.csv.HeaderEvidence.Verdict;
import io.qcc.store.sqlstate.Refusal;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The names of a file's columns.
 *
 * @param names a name for each field, which is empty if it has none
 * @param isInFile whether the table's first row holds the names, and is not data
 * @param mayBeRow whether that was guessed, and the row would also fit the table that exists
 */
record CsvHeader(List<String> names, boolean isInFile, boolean mayBeRow) {
  /**
   * Decides whether a table's first row is a header, and adds a note if that could be wrong.
   *
   * @param rows the first rows of the table, at least one
   */
  static CsvHeader of(List<SampleRow> rows, CsvHints hints, List<Message> notes) throws CsvFault {
    SampleRow first = rows.get(0);
    Boolean given = hints.hasHeader();
    if (given != null ? given : guess(rows, hints, notes)) {
      return new CsvHeader(
          first.fields.stream().map(CsvHeader::normalizeSpaces).toList(),
          true,
          given == null && fitsTable(first, hints));
    }
    List<String> columns = hints.columns();
    if (columns.isEmpty()) {
      int width = hints.padRows() ? widest(rows) : first.width();
      return byPosition(columns, width);
    } else if (first.usedWidth() > columns.size()) {
      throw new CsvFault(mismatch(first, columns));
    } else if (first.width() < columns.size() && !hints.padRows()) {
      throw new CsvFault(
          mismatch(first, columns)
              .then(", or ")
              .then(Setting.PAD_ROWS)
              .then(" if it lacks the last columns"));
    }
    return byPosition(columns, Math.max(first.width(), columns.size()));
  }

  /** Returns the index of a column, by its exact name or else in any letter case and spacing. */
  int indexOf(String name, Path file) {
    int[] found = where(i -> names.get(i).equals(normalizeSpaces(name)));
    if (found.length == 0) {
      found = where(i -> fold(nameOrNumber(i)).equals(fold(name)));
    }
    if (found.length != 1) {
      List<String> all = IntStream.range(0, names.size()).mapToObj(this::nameOrNumber).toList();
      throw (found.length == 0 ? Refusal.UNDEFINED_COLUMN : Refusal.AMBIGUOUS_COLUMN)
          .of(
              String.format(
                  "%s has %s column '%s'; its columns are %s",
                  file, found.length == 0 ? "no" : "more than one", name, String.join(", ", all)));
    }
    return found[0];
  }

  static int widest(List<SampleRow> rows) {
    return rows.stream().mapToInt(SampleRow::width).max().orElse(0);
  }

  private static boolean guess(List<SampleRow> rows, CsvHints hints, List<Message> notes) {
    SampleRow first = rows.get(0);
    Set<String> known = folded(hints.columns());
    long matches = first.fields.stream().map(CsvHeader::fold).filter(known::contains).count();
    Set<String> named = folded(hints.named());
    if (matches * 2 > first.filled
        || first.fields.stream().map(CsvHeader::fold).anyMatch(named::contains)) {
      return true;
    }
    Verdict verdict = new HeaderEvidence(rows).verdict();

    String line = "line " + first.line;
    if (verdict == Verdict.DATA || (verdict == Verdict.UNDECIDED && fitsTable(first, hints))) {
      String columns =
          known.isEmpty() ? "are named column1 and so on" : "are taken in the table's order";
      notes.add(
          Message.of(
                  line
                      + " looks like data, so the file was read with no header, and its columns "
                      + columns)
              .then("; if that line holds their names, give ")
              .then(Setting.HEADER));
      return false;
    } else if (verdict != Verdict.HEADER) {
      String doubt =
          verdict == Verdict.UNDECIDED ? "nothing tells it from a row" : "it holds values";
      notes.add(
          Message.of(
                  line + " was taken for the header, though " + doubt + "; if it is a row, give ")
              .then(Setting.NO_HEADER));
    }
    if (rows.size() > 2 && hints.skipLines() == null) {
      noteSecondHeader(rows.subList(1, rows.size()), first, notes);
    }
    return true;
  }

  /**
   * Whether a row has a field for each column of the table that exists, and none of their names.
   */
  private static boolean fitsTable(SampleRow row, CsvHints hints) {
    return hints.columns().size() == row.width()
        && Collections.disjoint(folded(row.fields), folded(hints.columns()));
  }

  private static void noteSecondHeader(List<SampleRow> rest, SampleRow first, List<Message> notes) {
    SampleRow second = rest.get(0);
    if (!second.isSparse()
        && !second.hasValues()
        && second.filled >= first.filled
        && new HeaderEvidence(rest).namesValues()) {
      notes.add(
          Message.of("line " + second.line + " looks like a header too, and was loaded as a row")
              .then("; if it is the header, give ")
              .then(Setting.SKIP, String.valueOf(second.line - 1)));
    }
  }

  private static Message mismatch(SampleRow first, List<String> columns) {
    return Message.of("with no header, cells go to the table's columns in order, but the row has ")
        .then(first.width() + (first.width() == 1 ? " cell" : " cells"))
        .then(" and the table " + columns.size())
        .then("; add a header, or give ")
        .then(Setting.HEADER)
        .then(" if this is one");
  }

  private static CsvHeader byPosition(List<String> columns, int width) {
    return new CsvHeader(
        IntStream.range(0, width).mapToObj(i -> i < columns.size() ? columns.get(i) : "").toList(),
        false,
        false);
  }

  private String nameOrNumber(int field) {
    return names.get(field).isEmpty() ? "column" + (field + 1) : names.get(field);
  }

  private int[] where(IntPredicate condition) {
    return IntStream.range(0, names.size()).filter(condition).toArray();
  }

  private static String normalizeSpaces(String name) {
    return name.replaceAll("[\\h\\v\\ufeff]+", " ").strip();
  }

  private static Set<String> folded(List<String> names) {
    return names.stream().map(CsvHeader::fold).collect(Collectors.toSet());
  }

  private static String fold(String name) {
    return normalizeSpaces(name).replace(' ', '_').toLowerCase(Locale.ROOT);
  }
}

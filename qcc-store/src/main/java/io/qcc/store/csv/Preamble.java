package io.qcc.store.csv;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Finds where a table starts below titles, comments and summaries. In doubt it starts at the first
 * row, because a title that is taken for the header mostly gets the file refused, while a header
 * that is taken for a title loses a row.
 */
final class Preamble {
  private static final int MAX_ROWS = 40;

  private Preamble() {}

  /** Returns the index of the table's first row. */
  static int lengthOf(List<SampleRow> rows) {
    int start = afterTitles(rows);
    SampleRow first = rows.get(start);
    if (!first.isSparse()
        && !first.hasValues()
        && rows.stream().skip(start).allMatch(row -> row.fits(first))) {
      return start;
    }
    for (int i = start + 1; i < Math.min(rows.size() - 1, MAX_ROWS); i++) {
      if (startsTable(rows.subList(0, i), rows.subList(i, rows.size()))) {
        return i;
      }
    }
    return start;
  }

  /** Returns the width that most rows have, other than those that may be comments. */
  static int usualWidth(List<SampleRow> rows) {
    boolean onlyHashes = rows.stream().allMatch(row -> row.startsWithHash);
    Map<Integer, Long> widths =
        rows.stream()
            .filter(row -> onlyHashes || !row.startsWithHash)
            .collect(Collectors.groupingBy(SampleRow::width, Collectors.counting()));
    return Collections.max(
        widths.keySet(),
        Comparator.<Integer, Long>comparing(widths::get).thenComparing(width -> width));
  }

  /**
   * Whether the first row, which starts with a hash, is a comment. It may be the header instead, as
   * {@code #id,name} is, or data, as {@code #ff0000,red} is.
   */
  static boolean startsWithComment(List<SampleRow> rows) {
    SampleRow first = rows.get(0);
    List<SampleRow> rest = rows.stream().skip(1).filter(row -> !row.startsWithHash).toList();
    if (rest.isEmpty()) {
      return false;
    }
    boolean isProse = first.fields.get(0).startsWith("# ");
    return (!rest.get(0).fits(first) && usualWidth(rest) != first.width())
        || (!rest.get(0).isSparse() && new HeaderEvidence(rest).namesValues())
        || (isProse
            && hasSpacedFields(first)
            && !hasSpacedFields(rest.get(0))
            && !rest.get(0).hasValues());
  }

  private static boolean hasSpacedFields(SampleRow row) {
    return row.fields.stream().skip(1).anyMatch(field -> field.startsWith(" "));
  }

  /** Passes over short rows above the first full one, unless that holds values. */
  private static int afterTitles(List<SampleRow> rows) {
    int usual = usualWidth(rows);
    // A row that is nearly full counts as a title only if a blank line sets it apart.
    boolean needsGap = false;
    for (int i = 0; i < rows.size(); i++) {
      SampleRow row = rows.get(i);
      // If a full row has values right below it, it holds the names of the columns. A sparse row
      // above it then only labels groups of columns, and needs no blank line.
      boolean names =
          row.filled == usual
              && i + 1 < rows.size()
              && rows.get(i + 1).hasValues()
              && rows.get(0).filled * 2 <= usual;
      needsGap &= !row.afterBlank && !names;
      if (row.width() == usual && (!row.isSparse() || row.fields.get(0).isBlank())) {
        return (row.hasValues() || needsGap || mayBeOneColumn(rows)) ? 0 : i;
      }
      needsGap |= row.filled > 1 && (row.width() == usual || row.filled * 2 >= usual);
    }
    return 0;
  }

  /** Whether some rows are clearly a table with a header, and those above are no part of it. */
  private static boolean startsTable(List<SampleRow> above, List<SampleRow> table) {
    SampleRow header = table.get(0);
    if (header.isSparse() || header.width() == 1) {
      return false;
    }
    long fitting = table.stream().filter(row -> row.fits(header)).count();
    boolean isSetApart =
        above.stream()
            .allMatch(row -> isSetApart(row, header, above.size() < fitting, above.get(0)));
    boolean isUnderTitles =
        header.filled > 2 && !header.hasValues() && above.stream().allMatch(row -> row.filled == 1);
    return isSetApart
        && fitting * 3 > table.size() * 2L
        && (isUnderTitles || new HeaderEvidence(table).namesValues());
  }

  /**
   * Whether a row above a header is no part of the header's table.
   *
   * @param tableIsLonger whether the table has more rows than there are above it
   */
  private static boolean isSetApart(
      SampleRow row, SampleRow header, boolean tableIsLonger, SampleRow top) {
    return row.filled * 2 <= header.filled
        || (header.afterBlank && row.filled < header.filled)
        || (tableIsLonger && (!row.fits(header) || (header.afterBlank && top.hasValues())));
  }

  /**
   * Whether the file may have a single column of text. Its first row is then a header of one word
   * and not a title, and what looks like a delimiter below it is a part of the values.
   */
  private static boolean mayBeOneColumn(List<SampleRow> rows) {
    SampleRow first = rows.get(0);
    return first.width() == 1
        && !first.fields.get(0).contains(" ")
        && rows.stream().noneMatch(row -> row.afterBlank || row.hasNumber());
  }
}

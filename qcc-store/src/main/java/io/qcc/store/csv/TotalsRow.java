package io.qcc.store.csv;

import java.util.regex.Pattern;

/**
 * Remembers how the last row so far begins, to tell at the end whether it was a row of totals. Such
 * a row is only pointed out, since "Total" may be a name.
 */
final class TotalsRow {
  private static final Pattern LABEL =
      Pattern.compile(
          "(?i)\\s*((grand |sub-?)?totals?( .*)?|sum|summe|gesamt(summe)?|totaal|totale"
              + "|(closing|ending|final) balance( .*)?)\\s*:?\\s*");

  private final char[] label = new char[24];
  private int length;
  private long line;
  private long rows;

  /** How many rows have had an empty first field. */
  private long unlabelled;

  private boolean isUnlabelled;

  void see(CsvRow row) {
    int field = 0;
    while (row.start(field) == row.end(field) && field + 1 < row.size()) {
      field++;
    }
    length = Math.min(label.length, row.end(field) - row.start(field));
    System.arraycopy(row.chars(), row.start(field), label, 0, length);
    line = row.line();
    isUnlabelled = field > 0;
    unlabelled += isUnlabelled ? 1 : 0;
    rows++;
  }

  /** Returns the line of the last row if that looks like a total, and else 0. */
  long line() {
    String start = new String(label, 0, length);
    // A sum below a spreadsheet's column often has no label, and is alone in having none.
    boolean isBareSum =
        isUnlabelled && unlabelled == 1 && rows > 2 && FieldKind.of(start) == FieldKind.NUMBER;
    return isBareSum || LABEL.matcher(start).matches() ? line : 0;
  }
}

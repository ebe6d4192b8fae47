package io.qcc.store.csv;

import java.util.List;

/**
 * One way to read the sample of a file, and the rows that it gives.
 *
 * @param rows the rows from the table's first on
 * @param isBroken whether the parser refused the row after these
 */
record Reading(Dialect dialect, Quoting quoting, List<SampleRow> rows, boolean isBroken) {
  /** Returns the number of fields in the first row. */
  int width() {
    return rows.isEmpty() ? 1 : rows.get(0).width();
  }

  /**
   * Returns how many rows are as wide as the first. That is 0 for a single column, which any
   * delimiter that never occurs would give.
   */
  long consistentRows() {
    return width() == 1 ? 0 : rows.stream().filter(row -> row.fits(rows.get(0))).count();
  }

  boolean isConsistent() {
    return !isBroken && rows.stream().allMatch(row -> row.fits(rows.get(0)));
  }

  long quotedRows() {
    return rows.stream().filter(row -> row.hasQuotes).count();
  }
}

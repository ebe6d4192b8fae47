package io.qcc.store.csv;

import java.io.Reader;
import java.util.Collections;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/**
 * Reads rows from the header on: with the scanner as far as that goes, and then with the parser.
 */
final class RowReader {
  private final Dialect dialect;
  private final CsvRow row;
  private @Nullable RowScanner scanner;
  private Iterator<CsvRow> parser = Collections.emptyIterator();

  RowReader(Dialect dialect, Reader text, CsvRow row) {
    this.dialect = dialect;
    this.row = row;
    if (dialect.skippedLines() == 0) {
      scanner = new RowScanner(text, dialect);
    } else {
      parser = dialect.open(text, row).iterator();
    }
  }

  /** Moves the row on, and returns false at the end. It fails as the parser does. */
  boolean next() {
    RowScanner fast = scanner;
    if (fast != null) {
      if (fast.next(row)) {
        return true;
      }
      scanner = null;
      if (!fast.isExhausted()) {
        parser = dialect.open(fast.rest(), row, (int) fast.linesRead()).iterator();
      }
    }
    if (!parser.hasNext()) {
      return false;
    }
    parser.next();
    return true;
  }
}

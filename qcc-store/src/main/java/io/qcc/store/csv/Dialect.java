package io.qcc.store.csv;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import java.io.Reader;

/**
 * How a text of standard CSV is split into rows.
 *
 * @param spacedQuotes whether a space may stand between a delimiter and a quote
 * @param skippedLines the number of physical lines above the table
 */
record Dialect(char delimiter, boolean spacedQuotes, int skippedLines) {
  /** Returns a parser that starts at the table. */
  CsvReader<CsvRow> open(Reader text, CsvRow row) {
    return open(text, row, skippedLines);
  }

  CsvReader<CsvRow> open(Reader text, CsvRow row, int linesToSkip) {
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
    reader.skipLines(linesToSkip);
    return reader;
  }
}

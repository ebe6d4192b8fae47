/**
 * Reads CSV files as people save them, and finds their layout. It knows nothing of types or tables.
 *
 * <p>Bytes pass through {@code GzipStream} if they are compressed, then through {@code TextReader},
 * and then through {@code RowScanner} into one reused {@link io.qcc.store.csv.CsvRow}. From the
 * first unusual row on, the FastCSV parser takes the scanner's place. A file with other quotes than
 * the standard ones passes through {@code LineFilter} before that. From a sample of the text,
 * {@code DialectSniffer} picks the delimiter and the quoting, {@code Preamble} the table's first
 * line, and {@code CsvHeader} the names. {@code TableRows} passes over comments and a footer. A
 * <em>field</em> is the text between two delimiters; messages call it a cell, as a spreadsheet
 * does.
 *
 * <p>These invariants hold:
 *
 * <ul>
 *   <li>A file is read once from its start, so it may be a pipe.
 *   <li>No byte is replaced, and every row that is returned has as many fields as the header.
 *   <li>A guess that could be wrong leaves a note, which names the setting that overrules it.
 *   <li>A fault in the content is a {@link io.qcc.store.csv.CsvFault}, and a file that cannot be
 *       read gives a plain {@code IOException}. Either names the file.
 *   <li>A message recommends a {@link io.qcc.store.csv.Setting} through {@link
 *       io.qcc.store.csv.Message}, and never spells out a flag or a method.
 * </ul>
 *
 * <p>For example, take this file:
 *
 * <pre>
 * Sales in May
 *
 * city;sum
 * Bonn;1,5
 * Kiel;2,5
 * </pre>
 *
 * <p>Split at semicolons, three rows have two fields each, and split at commas only two do. So the
 * semicolon is the delimiter. The short row above the first full one is a title, which makes line 3
 * the header. The first call of {@link io.qcc.store.csv.CsvFile#next} returns {@code Bonn} and
 * {@code 1,5}, from line 4.
 */
@NullMarked
package io.qcc.store.csv;

import org.jspecify.annotations.NullMarked;

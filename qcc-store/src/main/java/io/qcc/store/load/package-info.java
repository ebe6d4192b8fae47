/**
 * Loads a CSV file into a table: finds the types of its columns, and converts its fields to them.
 *
 * <p>{@code SchemaSniffer} reads the file or its start, and keeps a {@code ColumnProfile} of each
 * column. From those it chooses a {@code Notation} and a type, which together make a {@code
 * ColumnConverter}. {@link io.qcc.store.load.Loader} then reads the file from its start, and
 * appends the converted rows. {@code ReadAhead} prepares them for it in batches, on two threads. A
 * <em>field</em> is text in the file, and a <em>cell</em> is a value encoded in 64 bits.
 *
 * <p>These invariants hold:
 *
 * <ul>
 *   <li>A load is one transaction, so it adds every row or none.
 *   <li>The types depend on the whole file. A sample only saves time, since a later field that
 *       contradicts it makes the load start over.
 *   <li>An inferred type loses no digit of any field, but for those of a second beyond the sixth.
 *   <li>A field with two meanings is read as the user or the other columns say. Failing that it is
 *       read in the usual way, or refused if no way is usual. Each guess gets a note.
 *   <li>An existing table changes its types only in the load's own transaction, and only by
 *       widening or by settling a column that has had no value. {@code Destination} sees to that.
 * </ul>
 *
 * <p>For example, a column holds whole numbers in its first 5,000 rows, and then {@code 2.5}. The
 * sample of 4,096 rows suggests INTEGER, and the load begins. At {@code 2.5} the converter throws,
 * and the load is rolled back. A pass over the whole file finds a DECIMAL with one place, and the
 * second attempt commits.
 */
@NullMarked
package io.qcc.store.load;

import org.jspecify.annotations.NullMarked;

/**
 * An account's statement: a page of its entries out of millions, in a durable store and in SQLite.
 *
 * <p>Both engines hold the same rows under the same index, run the same SQL, and read every value
 * of each row. An entry follows from its id, so the two can be brought to the same rows again after
 * each has had writers of its own. Every answer that is timed is checked.
 *
 * <p>For example, the comparison {@code statement-large-idle} asks {@link
 * io.qcc.bench.statement.Statements#idle} for a loop. That loads the entries if no earlier
 * comparison has, and asks SQLite for the expected rows. Each step of the loop then runs the query
 * in one engine, and checks that its rows are those.
 */
@NullMarked
package io.qcc.bench.statement;

import org.jspecify.annotations.NullMarked;

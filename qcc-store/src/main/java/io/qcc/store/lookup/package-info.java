/**
 * Runs a query a row at a time, by looking rows up in keys and indexes. That serves the queries
 * which need few rows, and all SQL inside a transaction. Start from {@link
 * io.qcc.store.lookup.LookupExecution}, which runs one block. {@link
 * io.qcc.store.lookup.NestedExecution} runs the blocks of a query that has several.
 *
 * <p>A {@link io.qcc.store.lookup.TableReader} gives the rows of one table. It reads the stored
 * rows, and lays an {@code Overlay} over them: the transaction's own changes, or the old rows of
 * the commits that came after the query had started. These invariants hold:
 *
 * <ul>
 *   <li>A row is an array of values by column, with the row's id after them. The id of a row that a
 *       transaction has copied is the complement of its slot, and so is negative.
 *   <li>A search gives its rows in the order that it names, with NULL last, and ties by their ids.
 *   <li>A search may give more rows than were asked for, and never fewer, so the conditions are
 *       always tested.
 *   <li>The result equals that of the package {@code exec}, but for the order that SQL leaves open.
 * </ul>
 *
 * <p>For example, this runs a query on a snapshot of one table:
 *
 * <pre>{@code
 * LookupPlan plan = LookupPlanner.plan(query, List.of(table), 0);
 * List<Object[]> rows =
 *     new LookupExecution(plan, values, budget).run(List.of(StoredTable.frozen(table, pager)));
 * }</pre>
 */
@NullMarked
package io.qcc.store.lookup;

import org.jspecify.annotations.NullMarked;

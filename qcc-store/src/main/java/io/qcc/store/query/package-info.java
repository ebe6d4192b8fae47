/**
 * Runs a physical plan on a snapshot, a page at a time, and keeps the materialized views. Start
 * from {@link io.qcc.store.query.Execution}.
 *
 * <p>It only reads, and only frozen pages, so it takes no key and holds up no writer. No result
 * depends on the number of threads. Whatever it keeps for a query is charged to the query's budget.
 *
 * <p>For example, {@code select city, sum(amount) from sale join shop on shop = id group by city}
 * builds a hash table of {@code shop}. Threads then take the pages of {@code sale} in turn, probe
 * that table, and add to totals of their own, which are merged at the end.
 */
@NullMarked
package io.qcc.store.query;

import org.jspecify.annotations.NullMarked;

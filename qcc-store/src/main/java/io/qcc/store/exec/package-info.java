/**
 * Runs a tree of operators, a batch of rows at a time. Start from {@link
 * io.qcc.store.exec.Execution}.
 *
 * <p>To <i>open</i> a node runs all that must be complete before its first row, such as the hash
 * tables of its joins, and gives a {@link io.qcc.store.exec.Pipeline}. That is a numbered series of
 * <i>morsels</i>, such as the pages of a table, which threads take in turn. Each thread pulls its
 * morsel's rows through a chain of cursors of its own. A scan, its joins and a grouping above them
 * are thus one fused loop over one batch, which copies no value.
 *
 * <p>These invariants hold:
 *
 * <ul>
 *   <li>It only reads, and only frozen pages, so it takes no key and holds up no writer.
 *   <li>A pipeline's rows have one order, which is by their morsels. Neither that, nor the failure
 *       that is thrown, depends on the number of threads.
 *   <li>Only the query's own thread opens nodes. What opening builds is published to the helpers by
 *       handing them their work, and what they build by the latch that ends it.
 *   <li>All that grows with the rows is charged to the query's budget, which is checked for each
 *       batch.
 * </ul>
 */
@NullMarked
package io.qcc.store.exec;

import org.jspecify.annotations.NullMarked;

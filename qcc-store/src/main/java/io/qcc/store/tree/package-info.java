/**
 * The tree of operators that one execution of a query runs, and that EXPLAIN prints. Start from
 * {@link io.qcc.store.tree.Node}.
 *
 * <p>A tree is immutable. It has the values of the parameters, and the versions of its tables. For
 * example, {@code select city, sum(amount) from sale join shop on shop = id group by city} is
 *
 * <pre>{@code
 * Aggregate(2, keys [#1.city], aggregates [sum(#0.amount)],
 *   Join(INNER, #0.shop = #1.id,
 *     probe Scan(0, sale),
 *     build Scan(1, shop)))
 * }</pre>
 *
 * and its outputs are the columns 0 and 1 of source 2.
 */
@NullMarked
package io.qcc.store.tree;

import org.jspecify.annotations.NullMarked;

/**
 * The lines of EXPLAIN. {@link io.qcc.store.explain.TreeExplanation} prints a tree of operators,
 * and {@link io.qcc.store.explain.LookupExplanation} the nested loops of a short query.
 *
 * <p>A line is one operator, and its inputs are indented beneath it. Whatever names and values
 * hold, a line stays one line, and its length is bounded. For example:
 *
 * <pre>{@code
 * return shop.city, sum(sale.amount)
 *   group by shop.city: sum(sale.amount) [about 3 rows]
 *     hash join on sale.shop = shop.id [about 1000 rows]
 *       probe: scan sale (1000 rows) [about 1000 rows]
 *       build: scan shop (3 rows) [about 3 rows]
 * }</pre>
 */
@NullMarked
package io.qcc.store.explain;

import org.jspecify.annotations.NullMarked;

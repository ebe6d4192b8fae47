/**
 * Materialized views. Start from {@link io.qcc.store.view.Views}.
 *
 * <p>A view keeps the accumulators of its groups, with the snapshot that they are of. Writers never
 * touch it: a query brings it to its own snapshot, by taking away the old version of each page that
 * differs and adding the new. Every sum is exact, so a view changes no answer.
 *
 * <p>For example, a view that groups {@code sale join shop} by country and city serves {@code
 * select country, avg(amount) from sale, shop where id = shop and city <> 'Oslo' group by country}.
 * {@link io.qcc.store.view.Star} finds that the two have the same joins, and {@link
 * io.qcc.store.view.Rollup} drops Oslo's group and merges the others by their country.
 */
@NullMarked
package io.qcc.store.view;

import org.jspecify.annotations.NullMarked;

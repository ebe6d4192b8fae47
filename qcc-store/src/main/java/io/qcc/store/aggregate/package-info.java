/**
 * Groups rows and computes their aggregates, in primitive arrays with no object for a group. Start
 * from {@link io.qcc.store.aggregate.SharedGroups}.
 *
 * <p>No result depends on how the rows were dealt to threads. Every sum is exact until it is
 * finished, an aggregate that depends on the order of its rows goes by their positions, and the
 * order of the groups follows from their keys alone.
 */
@NullMarked
package io.qcc.store.aggregate;

import org.jspecify.annotations.NullMarked;

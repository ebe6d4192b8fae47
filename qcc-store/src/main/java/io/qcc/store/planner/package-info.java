/**
 * The decisions that are made anew for each execution of a plan: the tables that a statement must
 * hold, and the order of a query's joins.
 *
 * <p>Nothing here reads a row or keeps any state, and no choice changes the set of rows that a
 * query gives. Equal plans on equal snapshots get equal choices.
 *
 * <p>For example, for {@code from shop join sale on shop = id where city = ?}, {@link
 * io.qcc.store.planner.Planner} puts in the parameter's value, and chooses to scan {@code sale},
 * since each of its rows then finds its shop by a key.
 */
@NullMarked
package io.qcc.store.planner;

import org.jspecify.annotations.NullMarked;

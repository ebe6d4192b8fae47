/**
 * Decides how a bound query runs. There are two ways, which share their rewrites:
 *
 * <ul>
 *   <li>{@link io.qcc.store.planner.TreePlanner} makes a tree of operators, for one execution on a
 *       snapshot. It reads samples of the tables, and orders the joins by their estimated sizes.
 *   <li>{@link io.qcc.store.planner.LookupPlanner} and {@link io.qcc.store.planner.NestedPlanner}
 *       make nested loops, for short queries and transactions. They read no row and leave the
 *       parameters open, so their plans can be kept.
 * </ul>
 *
 * <p>No choice changes the set of rows that a query gives. Equal plans on equal snapshots get equal
 * trees. {@link io.qcc.store.planner.Planner} also says which tables a statement must hold.
 *
 * <p>For example, in {@code from shop where city = ? and exists (select 1 from sale where shop =
 * id)}, the tree has the parameter's value in a filter on the scan of {@code shop}, and a join in
 * the place of the subquery. Nested loops would search {@code sale} for each shop that passes.
 */
@NullMarked
package io.qcc.store.planner;

import org.jspecify.annotations.NullMarked;

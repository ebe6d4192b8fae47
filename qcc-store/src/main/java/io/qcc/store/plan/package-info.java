/**
 * Prepared plans: what a statement means in one version of the catalog. Start from {@link
 * io.qcc.store.plan.StatementPlan}.
 *
 * <p>A plan is immutable, and holds no rows, no snapshot and, unless it says otherwise, no value of
 * a parameter. So it can be cached, and run by many threads at once. It knows the types of its
 * result, and the tables that it reads and writes. What depends on the data, such as the order of
 * joins, is left to the planner at each execution.
 *
 * <p>A query is a tree of <i>blocks</i>. Each is a {@link io.qcc.store.plan.QueryPlan}, which has
 * others in its {@link io.qcc.store.plan.Relation}s and its subqueries. Its {@link
 * io.qcc.store.plan.Footprint} sums up what they all read, so no table can go unlocked. A {@link
 * io.qcc.store.plan.LookupPlan} is one block as nested loops.
 *
 * <p>For example, {@code delete from sale where shop = ?} is a {@code WritePlan.Delete}, which
 * writes {@code sale}. Within it is the query that gives the id of each row whose {@code shop}
 * equals parameter 1.
 */
@NullMarked
package io.qcc.store.plan;

import org.jspecify.annotations.NullMarked;

/**
 * The binder, which resolves a syntax tree's names and types in one version of the catalog, and
 * gives a plan. Start from {@link io.qcc.store.sql.bind.Binder}.
 *
 * <p>It reads no row. A statement is first bound with its parameters <i>open</i>, which gives a
 * plan for all values of the same types. Where the meaning depends on a value, it is bound with the
 * values instead, and that plan serves one execution. Either way the statement means what it would
 * with the values written into it.
 *
 * <p>{@code SelectBinder} binds one block of a query. Its {@code Scope} has the block's own names,
 * and its {@code Environment} those around it. A subquery is a function of the outer values that it
 * names, which a {@code Correlation} collects. {@code SizeLimit} bounds the whole plan.
 *
 * <p>For example, {@code where price > ?} gets an open plan. {@code round(price, ?)} does not,
 * since the number of digits decides the type of the result.
 */
@NullMarked
package io.qcc.store.sql.bind;

import org.jspecify.annotations.NullMarked;

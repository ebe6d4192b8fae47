/**
 * The binder, which resolves a syntax tree's names and types in one version of the catalog, and
 * gives a plan. Start from {@link io.qcc.store.sql.bind.Binder}.
 *
 * <p>It reads no row. A statement is first bound with its parameters <i>open</i>, which gives a
 * plan for all values of the same types. Where the meaning depends on a value, it is bound with the
 * values instead, and that plan serves one execution. Either way the statement means what it would
 * with the values written into it.
 *
 * <p>For example, {@code where price > ?} gets an open plan. {@code round(price, ?)} does not,
 * since the number of digits decides the type of the result.
 */
@NullMarked
package io.qcc.store.sql.bind;

import org.jspecify.annotations.NullMarked;

/**
 * Expressions whose names and types are resolved, the rules of their types, and their meaning.
 * Start from {@link io.qcc.store.expr.Expr}.
 *
 * <p>These invariants hold:
 *
 * <ul>
 *   <li>An expression is immutable, and equal expressions compute the same. Grouping and the
 *       matching of views rely on that.
 *   <li>{@link io.qcc.store.expr.Evaluator} defines what each means. A faster path elsewhere must
 *       agree with it.
 *   <li>An expression is <i>open</i> if it has a parameter, or the statement's time, in it. {@link
 *       io.qcc.store.expr.ParameterValues} puts in the values before it is evaluated.
 * </ul>
 *
 * <p>For example, with a DATE column and a string as the parameter, {@code day = ?} is bound as
 *
 * <pre>{@code
 * Operation(EQUAL, [ColumnRef(0, 3, DATE), Parameter(1, DATE)], BOOLEAN)
 * }</pre>
 *
 * and at each execution the parameter is replaced by a constant date.
 */
@NullMarked
package io.qcc.store.expr;

import org.jspecify.annotations.NullMarked;

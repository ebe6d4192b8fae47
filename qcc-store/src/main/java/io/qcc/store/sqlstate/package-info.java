/**
 * The SQLSTATEs of the failures that have no exception class of their own.
 *
 * <p>Whatever a user can cause is thrown as an {@link io.qcc.store.failure.SqlFailure}. A plain
 * exception of the JDK's means a bug, or is caught within the store. To refuse a call, pick the
 * code that PostgreSQL gives for the same mistake:
 *
 * <pre>{@code
 * throw Refusal.UNDEFINED_TABLE.of(name, "There is no table " + name);
 * }</pre>
 */
@NullMarked
package io.qcc.store.sqlstate;

import org.jspecify.annotations.NullMarked;

/**
 * The failures that a program can tell apart without reading their messages.
 *
 * <p>Each extends the general exception that the API documents for the case, such as {@link
 * IllegalArgumentException} for a mistake in a statement, and implements {@link
 * io.qcc.store.failure.SqlFailure}. All but {@link io.qcc.store.failure.StoreFailedException} mean
 * that the call has changed nothing.
 *
 * <pre>{@code
 * try {
 *   store.execute("insert into accounts values (?, 0)", id);
 * } catch (DuplicateKeyException taken) {
 *   // taken.sqlState() is "23505", taken.table() is "accounts", and taken.key() is [id].
 * }
 * }</pre>
 */
@NullMarked
package io.qcc.store.failure;

import org.jspecify.annotations.NullMarked;

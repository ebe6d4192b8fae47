/**
 * Applies a log of calls to a store that only this log writes. Start from {@link
 * io.qcc.store.procedure.LogApplier}.
 *
 * <p>The caller's log is the store's write-ahead log. Commits are not logged again, and the store
 * is durable only at its checkpoints, which {@link io.qcc.store.core.LogGate} keeps between
 * entries. So a crash leaves an exact prefix, in which a call's changes and its receipt are both
 * there or both missing, and the log has the rest.
 *
 * <p>An entry's effects and outcomes follow from the entries before it, and from nothing else. What
 * another replica might not meet, such as a full heap or a missing procedure, fails the store.
 */
@NullMarked
package io.qcc.store.procedure;

import org.jspecify.annotations.NullMarked;

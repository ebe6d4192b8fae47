/**
 * Runs statements on a store: it prepares each, and dispatches it to a snapshot or to a
 * transaction. Start from {@link io.qcc.store.session.Session}.
 *
 * <p>A plan runs only with the very version of the catalog that it was bound in. A statement cannot
 * know that version until it has its snapshot or its turn, and it needs a plan to know which tables
 * to ask for. So it is bound in the newest version first, and again if that has changed meanwhile.
 *
 * <p>For example, {@code update t set n = n + ? where id = ?} finds its plan in the cache, by its
 * text and the types of its values. {@code LoneChange} sees that it needs few rows, so {@code
 * ChangeExecutor} runs it on a draft, and {@code TranscriptCommitter} queues on that row and
 * commits. With no WHERE, {@code WholeTableWrites} would wait for table {@code t} and write to a
 * fork.
 */
@NullMarked
package io.qcc.store.session;

import org.jspecify.annotations.NullMarked;

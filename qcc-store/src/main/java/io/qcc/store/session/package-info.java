/**
 * Runs statements on a store: it prepares each, and dispatches it to a snapshot or to a
 * transaction. Start from {@link io.qcc.store.session.Session}.
 *
 * <p>A plan runs only with the very version of the catalog that it was bound in. A statement cannot
 * know that version until it has its snapshot or its turn, and it needs a plan to know which tables
 * to ask for. So it is bound in the newest version first, and again if that has changed meanwhile.
 *
 * <p>For example, {@code update t set n = n + ? where id = ?} finds its plan in the cache, by its
 * text and the types of its values. It waits for table {@code t}, finds the rows in the
 * transaction's snapshot, writes them to a fork, and commits as any transaction does.
 */
@NullMarked
package io.qcc.store.session;

import org.jspecify.annotations.NullMarked;

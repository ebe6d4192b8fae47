/**
 * Runs statements before their turn, to learn their keys. Start from {@link
 * io.qcc.store.draft.Draft}.
 *
 * <p>A draft holds no key. It lies over a {@link io.qcc.store.draft.Baseline}, which is a committed
 * state, and keeps its own changes and a record of all that it has read. These invariants hold:
 *
 * <ul>
 *   <li>What its statements have done follows from that record alone. So on any baseline in which
 *       the record is still true, they would do the same again.
 *   <li>The record has rows, found or missed by their keys, and searches with the rows that they
 *       gave. A search that is too long to keep is never taken to be still true.
 *   <li>Its claims keep the record true through a turn, but for two kinds of search. The commit's
 *       own checks repeat the first, and {@code DraftClaims} watches the second.
 * </ul>
 *
 * <p>For example, this is a draft's way to its commit, if nothing has changed in between:
 *
 * <pre>{@code
 * DraftClaims claims = draft.claims(false);
 * runner.tryRunClaiming(claims.all, checkStop, rows -> {
 *   if (claims.areUnchangedIn(database)) {
 *     claims.writeTo(rows);
 *   }
 * }, () -> {});
 * }</pre>
 */
@NullMarked
package io.qcc.store.draft;

import org.jspecify.annotations.NullMarked;

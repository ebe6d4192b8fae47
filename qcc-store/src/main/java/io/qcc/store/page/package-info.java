/**
 * Columns as pages of 2,048 values, which are copied on write, packed, evicted and reclaimed. This
 * package gives snapshots their isolation and keeps the store within its memory, and knows nothing
 * of rows or keys. Start from {@link io.qcc.store.page.Pager}.
 *
 * <p>A <i>guard</i> is a short critical section of the pager's epoch domain: no page that a thread
 * finds inside one is released before it ends. These invariants hold, and the rules about guards
 * are asserted:
 *
 * <ul>
 *   <li>A page is written in place only in the generation in which it was born. After that it is
 *       frozen, and a writer replaces it by a copy.
 *   <li>A generation ends only between commits, so a snapshot never shows half of one.
 *   <li>Cells are read inside a guard, and written inside a guard for writing. Only a {@link
 *       io.qcc.store.page.PackedPage}, which is immutable, is read without one.
 *   <li>Whatever may wait for guards to end starts outside any guard, or it would wait for itself.
 *       That is a snapshot, eviction by the buffer pool, and a guard for writing.
 *   <li>A replaced page is released only when no pin sees it and a grace period has passed.
 *   <li>Long values lie in <i>overflow pages</i>, which no column lists. One lives for as long as
 *       any version of the page that refers to it, so nobody else retires it.
 *   <li>A page's place in the file may change, under its lock, while a checkpoint compacts the
 *       file.
 * </ul>
 *
 * <p>For example, a version that was pinned keeps its cell when the column is written again:
 *
 * <pre>{@code
 * pager.write(() -> column.write(7, 100));
 * ColumnPages version = pager.betweenCommits(() -> {
 *   pins.add(pager.pin(null, pin -> pin)); // This ends the generation.
 *   return column.share(page -> {});
 * });
 * pager.write(() -> column.write(7, 200)); // This copies the page, and retires the old one.
 * long old = version.packed(0).cell(7); // It is still 100.
 * pins.forEach(pager::unpin); // The old page is released after a grace period.
 * }</pre>
 */
@NullMarked
package io.qcc.store.page;

import org.jspecify.annotations.NullMarked;

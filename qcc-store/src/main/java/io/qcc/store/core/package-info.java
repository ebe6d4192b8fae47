/**
 * What all users of one store share: its catalog, its snapshots, its checkpoints and its recovery.
 * Start from {@link io.qcc.store.core.Database}.
 *
 * <p>These invariants hold:
 *
 * <ul>
 *   <li>A {@link io.qcc.store.core.Catalog} never changes. A commit that changes the schema
 *       publishes a new version, together with the tables' new states.
 *   <li>A {@link io.qcc.store.core.PinnedSnapshot} is taken between two commits, so its tables and
 *       its catalog show exactly a prefix of the write-ahead log.
 *   <li>The last checkpoint, with the log after it, gives every commit that has been acknowledged.
 * </ul>
 *
 * <p>For example, to count one table's rows, at a cost that no other table adds to:
 *
 * <pre>{@code
 * try (PinnedSnapshot snapshot = database.durable(database.pin(Set.of("sale")))) {
 *   return snapshot.table("sale").rowCount;
 * }
 * }</pre>
 */
@NullMarked
package io.qcc.store.core;

import org.jspecify.annotations.NullMarked;

/**
 * Transactions: what they declare, what they change, and the one way in which they commit. Java
 * bodies, SQL statements, CSV loads and changes of schema all go through here. Start from {@link
 * io.qcc.store.txn.TransactionRunner}.
 *
 * <p>A {@link io.qcc.store.txn.StoreTransaction} collects its changes in a private {@code
 * WriteSet}, in three forms: copies of single rows, forks of whole tables, and edits of the
 * catalog. These invariants hold:
 *
 * <ul>
 *   <li>A transaction touches only what its {@link io.qcc.store.txn.Declaration} names, and commits
 *       only in its turn, which the scheduler gives it. So it never meets a conflict.
 *   <li>Nobody else sees the write set before the commit, so a rollback only discards it.
 *   <li>{@code ForeignKeyChecker} is the only check of references, {@code RowChecker} checks each
 *       row by itself, and {@code Committer} is the only code that logs a change or applies one.
 *   <li>Sums and unique values depend on transactions that share no key with this one. So they are
 *       checked inside the commit, by a {@code Settlement}; a fork has a {@code UniqueChecker}.
 * </ul>
 *
 * <p>The protocols each have their argument in one class: {@code Prefixes} for phantoms, {@code
 * SequenceMarker} for generated keys, {@code Settlement} for the latches, {@code EntryChains} for
 * the serial result of an ordered log, and {@code AsyncRunner} for calls that have no thread. SQL
 * inside a body reaches the write set through {@code TableAccess}.
 *
 * <p>For example, this moves a row from one table to another, in one commit:
 *
 * <pre>{@code
 * runner.runOnTables(
 *     catalog -> Set.of("open", "done"),
 *     txn -> {
 *       txn.fork(open).delete(rowId);
 *       txn.fork(done).insert(row);
 *     });
 * }</pre>
 */
@NullMarked
package io.qcc.store.txn;

import org.jspecify.annotations.NullMarked;

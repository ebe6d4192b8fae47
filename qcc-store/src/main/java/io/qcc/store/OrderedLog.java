package io.qcc.store;

import io.qcc.store.core.Database;
import io.qcc.store.disk.Health;
import io.qcc.store.failure.StoreFailedException;
import io.qcc.store.session.Session;
import io.qcc.store.txn.OrderedApplier;
import io.qcc.store.txn.TransactionRunner;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/**
 * Applies the caller's log to a store on several threads, with the result of applying it in order,
 * and each entry exactly once even across a crash. Thread-safe.
 *
 * <p>After opening, submit the log from {@link #appliedPosition} + 1, or from any earlier position.
 * Entries commit out of order, so some later ones may have been applied too: all that have are
 * skipped. A store has one such log, and at most one of these open.
 */
public final class OrderedLog implements AutoCloseable {
  private final Health health;
  private final Session session;
  private final OrderedApplier applier;

  OrderedLog(Database database, TransactionRunner runner, Session session, int threads) {
    this.session = session;
    this.health = database.health;
    this.applier = new OrderedApplier(database, runner, threads);
  }

  /**
   * Submits an entry, and waits while the backlog is full. An entry that throws or is cancelled
   * changes nothing, and counts as applied. But what another store might not meet fails this one: a
   * {@link VirtualMachineError} or a {@link LinkageError}, in the entry or in this call, and a
   * commit that is too large. A stack can also overflow before this call has begun, so after an
   * error the caller must not go on to a later position.
   *
   * @param position its place in the log: from 0, and above the last. Those left out count as
   *     applied
   * @param rows all that the body reads and writes; the set is copied
   * @param body the work
   * @return a future of whether the entry ran now, which completes once that is durable, unless the
   *     store is relaxed. Its callbacks must not wait for another entry
   */
  public CompletableFuture<Boolean> submit(long position, Rows rows, Body<?> body) {
    try {
      return applier.submit(
          position,
          RowSet.declarationOf(rows),
          Workspace.adapt(Objects.requireNonNull(body, "body"), session));
    } catch (VirtualMachineError | LinkageError e) {
      // A caller that went on would leave the position out, and it would count as applied.
      try {
        health.note(e);
      } catch (StackOverflowError noRoomForACall) {
        health.tornBy = e;
      }
      throw e;
    }
  }

  /**
   * Does as {@link #submit}, for a caller that wants no future. What the entry throws goes to the
   * default handler of uncaught exceptions, as the cause of a {@link CompletionException} that
   * names the position. A failure of the store goes there once, however many entries it fails.
   *
   * @param position its place in the log
   * @param rows all that the body reads and writes
   * @param body the work
   */
  @SuppressWarnings("FutureReturnValueIgnored") // the callback is its last use
  public void execute(long position, Rows rows, Body<?> body) {
    submit(position, rows, body)
        .exceptionally(
            failure -> {
              applier.report(position, failure);
              return false;
            });
  }

  /**
   * {@return the position up to which every entry is applied and durable, or -1} Even in a relaxed
   * store it waits for the flush.
   */
  public long appliedPosition() {
    return applier.appliedPosition();
  }

  /**
   * Refuses new entries, and waits until the accepted ones are applied and acknowledged.
   *
   * @throws StoreFailedException at the first call, if the store has failed, so that some may not
   *     be
   */
  @Override
  public void close() {
    applier.close();
  }

  void refuseCallback() {
    applier.refuseCallback();
  }

  boolean isClosed() {
    return applier.isClosed();
  }
}

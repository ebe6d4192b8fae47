package io.qcc.store;

import io.qcc.store.procedure.CallSpec;
import io.qcc.store.procedure.LogApplier;
import io.qcc.store.procedure.Outcomes;
import io.qcc.store.procedure.Routine;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.txn.LoggedCalls;
import io.qcc.store.value.Cells;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Applies a log of procedure calls to a store, so that all stores that apply it have the same rows
 * and give the same outcomes. Thread-safe.
 *
 * <p>The store then belongs to that log for good. Nothing else writes it, and every query, snapshot
 * and backup shows it between two entries. It is durable only at its {@linkplain Store#checkpoint
 * checkpoints}, so keep the log from the last of those on. After opening, submit it from {@link
 * #appliedPosition} + 1, or from any earlier position.
 *
 * <p>Futures complete in order on the log's own thread, so a callback must not wait for a later
 * one. They fail only if the store has, as it does when it lacks a procedure or memory.
 */
public final class ProcedureLog implements AutoCloseable {
  private static final int MAX_THREADS = 4096;

  final LogApplier applier;
  private final Store store;

  ProcedureLog(Store store, String logId, Procedures procedures, int threads) {
    CallSpec.requireShort(logId, "A log's identity");
    if (threads < 1 || threads > MAX_THREADS) {
      throw Refusal.INVALID_ARGUMENT.of(
          "The threads must be from 1 to " + MAX_THREADS + ", not " + threads);
    }
    LoggedCalls.tie(store.database, store.runner, logId);
    this.store = store;
    this.applier =
        new LogApplier(
            store.database,
            store.runner,
            store.session,
            (name, version) -> adapt(store, procedures.find(name, version)),
            threads);
    applier.start();
  }

  /**
   * {@return a batch that is safe to append} A call of a procedure that this replica lacks would
   * stop all that lack it. It is replaced by one that fails and leaves its request id free, or gets
   * the first outcome if that id has one.
   *
   * @param batch what a caller has sent
   */
  public CallBatch admit(CallBatch batch) {
    return new CallBatch(applier.admit(batch.spec));
  }

  /**
   * Queues an entry, and waits while 64 others are waiting.
   *
   * @param position its place in the log: from 0, and above the last. Those left out count as
   *     applied
   * @param time when it was appended, to the millisecond. The log's time is the greatest so far
   * @param seed that of its random numbers
   * @param batch its calls
   * @return a future of the outcome of each
   */
  public CompletableFuture<List<Outcome>> submit(
      long position, Instant time, long seed, CallBatch batch) {
    long millis =
        Math.floorDiv(Cells.toCell(Type.TIMESTAMPTZ, Objects.requireNonNull(time, "time")), 1000);
    return applier
        .submit(position, millis, seed, batch.spec)
        .thenApply(outcomes -> outcomes.stream().map(Outcome::new).toList());
  }

  /** {@return a future of the position, once all that has been submitted is applied} */
  public CompletableFuture<Long> barrier() {
    return applier.afterEntries(this::appliedPosition);
  }

  /**
   * {@return a future of a snapshot with all that has been submitted, and nothing later} Close it.
   */
  public CompletableFuture<Snapshot> snapshot() {
    return applier.afterEntries(store::snapshot);
  }

  /** {@return the position of the last entry that is applied, or -1} It need not be durable. */
  public long appliedPosition() {
    return store.database.applied.watermark();
  }

  /** Refuses new entries, applies the accepted ones, and makes a checkpoint. It may be repeated. */
  @Override
  public void close() {
    applier.close();
  }

  private static @Nullable Routine adapt(Store store, @Nullable Procedure procedure) {
    if (procedure == null) {
      return null;
    }
    return (arguments, time, seed) -> {
      Invocation call = new Invocation(store, arguments, time, seed);
      return new Routine.Prepared(
          RowSet.declarationOf(procedure.rows(call)),
          rows ->
              Outcome.encode(
                  procedure.run(new Workspace(rows, store.session), call),
                  Outcomes.MAX_RESULT_BYTES));
    };
  }
}

package io.qcc.store;

import io.qcc.store.command.ClientSession;
import io.qcc.store.command.RowsReply;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.session.InteractiveTransaction;
import io.qcc.store.sql.parse.TransactionControl;
import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.sqlstate.Refusal;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A client's session with a store of this process. Closing it leaves the store open. */
final class LocalSession implements ClientSession {
  private final Store store;
  private final boolean readOnly;

  /** Whether the client is a guest of a service, and must leave that its threads and its heap. */
  private final boolean attached;

  /** Whether a statement that is about to start has been cancelled already. */
  private final BooleanSupplier cancelledEarly;

  private @Nullable SqlTransaction transaction;

  /** Stands for a read-only session's transaction, since it does not grow with what is read. */
  private @Nullable Snapshot snapshot;

  /** Stops the newest statement, and does nothing once that has ended. Any thread may run it. */
  private volatile Runnable canceller = () -> {};

  /** Makes a session. One that is read-only refuses all statements but queries. */
  LocalSession(Store store, boolean readOnly) {
    this(store, readOnly, false, () -> false);
  }

  private LocalSession(
      Store store, boolean readOnly, boolean attached, BooleanSupplier cancelledEarly) {
    this.store = store;
    this.readOnly = readOnly;
    this.attached = attached;
    this.cancelledEarly = cancelledEarly;
  }

  /**
   * Returns a session whose queries take one thread, and whose transactions keep no more memory
   * than their BEGIN was given.
   */
  static LocalSession ofAttachedClient(Store store, boolean readOnly, BooleanSupplier cancelled) {
    return new LocalSession(store, readOnly, true, cancelled);
  }

  @Override
  public Reply execute(String sql, Limits limits) {
    Optional<TransactionControl> control = TransactionControl.of(sql);
    if (control.isPresent()) {
      switch (control.get()) {
        case BEGIN -> begin(limits);
        case COMMIT -> commit(limits);
        case ROLLBACK -> rollBack();
      }
      return Reply.NONE;
    }
    int threads = attached ? 1 : QueryBudget.PROCESSORS;
    Query query = Query.of(sql).memory(limits.memoryBytes()).threads(threads);
    query.timeout(Duration.ofNanos(limits.timeoutNanos()));
    cancelWith(query::cancel);
    Result result = run(query);
    return new RowsReply(result.columns(), result.changedRows(), result.iterator(), result::close);
  }

  @Override
  public void cancel() {
    canceller.run();
  }

  @Override
  public boolean inTransaction() {
    return transaction != null || snapshot != null;
  }

  @Override
  public List<String> describe(String table) {
    return store.findTable(table).map(TableRules::of).orElse(List.of());
  }

  @Override
  public String statistics() {
    return store.stats().toString();
  }

  @Override
  public String dump() {
    return store.dump().toString();
  }

  @Override
  public void backUp(Path folder) throws IOException {
    store.backUp(folder);
  }

  @Override
  public void close() {
    if (inTransaction()) {
      rollBack();
    }
  }

  private Result run(Query query) {
    if (!readOnly) {
      return transaction == null ? store.execute(query) : transaction.execute(query);
    } else if (snapshot != null) {
      try {
        return snapshot.query(query);
      } catch (InvalidRequestException e) {
        // A snapshot also refuses to explain a change, which the store does without making it.
        if (!Refusal.READ_ONLY_SNAPSHOT.isReasonOf(e)) {
          throw e;
        }
      }
    }
    if (!store.session.onlyReads(query.call())) {
      store.database.logGate.requireWriter(); // No opt-in would help a store that follows a log.
      throw refusalToWrite();
    }
    return store.execute(query);
  }

  private static RuntimeException refusalToWrite() {
    return Obstacle.READ_ONLY_STORE.of(
        "This session is read-only, so it runs only queries. To allow changes, the service calls"
            + " StoreSocket.listenForWrites(store), or has ;socket=write in its JDBC URL");
  }

  /** A cancel is noted before it calls {@link #cancel}, so one of the two stops the statement. */
  private void cancelWith(Runnable stop) {
    canceller = stop;
    if (cancelledEarly.getAsBoolean()) {
      stop.run();
    }
  }

  private void begin(Limits limits) {
    if (inTransaction()) {
      throw Obstacle.INSIDE_TRANSACTION.of(
          "A transaction is open already: end it with COMMIT or ROLLBACK first");
    } else if (readOnly) {
      snapshot = store.snapshot();
    } else if (attached) {
      store.database.requireOpen();
      transaction =
          new SqlTransaction(new InteractiveTransaction(store.session, limits.memoryBytes()));
    } else {
      transaction = store.begin();
    }
  }

  private void commit(Limits limits) {
    if (snapshot != null) {
      rollBack();
      return;
    }
    SqlTransaction ending = end("COMMIT");
    cancelWith(ending::cancelCommit);
    try {
      ending.commit(limits.timeoutNanos());
    } finally {
      canceller = () -> {}; // It would keep all the transaction's rows until the next statement.
    }
  }

  private void rollBack() {
    if (snapshot != null) {
      snapshot.close();
      snapshot = null;
    } else {
      end("ROLLBACK").close();
    }
  }

  /** Returns the open transaction, which the session then no longer has. */
  private SqlTransaction end(String statement) {
    SqlTransaction open = transaction;
    if (open == null) {
      throw Obstacle.OUTSIDE_TRANSACTION.of(
          "There is no transaction for " + statement + " to end: start one with BEGIN");
    }
    transaction = null;
    return open;
  }
}

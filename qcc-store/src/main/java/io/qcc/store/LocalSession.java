package io.qcc.store;

import io.qcc.store.command.ClientSession;
import io.qcc.store.schema.Schema;
import io.qcc.store.sql.parse.TransactionControl;
import io.qcc.store.sqlstate.Obstacle;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** A client's session with a store of this process. Closing it leaves the store open. */
final class LocalSession implements ClientSession {
  private final Store store;
  private final boolean readOnly;
  private @Nullable SqlTransaction transaction;

  /** Stops the newest statement, and does nothing once that has ended. Any thread may run it. */
  private volatile Runnable canceller = () -> {};

  /** Makes a session. One that is read-only refuses all statements but queries. */
  LocalSession(Store store, boolean readOnly) {
    this.store = store;
    this.readOnly = readOnly;
  }

  @Override
  public Reply execute(String sql, Limits limits) {
    Optional<TransactionControl> control = TransactionControl.of(sql);
    if (control.isPresent()) {
      switch (control.get()) {
        case BEGIN -> begin();
        case COMMIT -> commit();
        case ROLLBACK -> end("ROLLBACK").close();
      }
      return Reply.NONE;
    }
    Query query = Query.of(sql).memory(limits.memoryBytes());
    query.timeout(Duration.ofNanos(limits.timeoutNanos()));
    canceller = query::cancel;
    if (readOnly && !store.describe(sql).isQuery()) {
      throw Obstacle.READ_ONLY_STORE.of("This session is read-only, so it runs only queries");
    }
    return new ResultReply(transaction == null ? store.execute(query) : transaction.execute(query));
  }

  @Override
  public void cancel() {
    canceller.run();
  }

  @Override
  public boolean inTransaction() {
    return transaction != null;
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
    if (transaction != null) {
      end("ROLLBACK").close();
    }
  }

  private void begin() {
    if (transaction != null) {
      throw Obstacle.INSIDE_TRANSACTION.of(
          "A transaction is open already: end it with COMMIT or ROLLBACK first");
    }
    transaction = store.begin();
  }

  private void commit() {
    SqlTransaction ending = end("COMMIT");
    canceller = ending::cancelCommit;
    ending.commit();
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

  private static final class ResultReply implements Reply {
    private final Result result;
    private final Iterator<List<@Nullable Object>> rows;

    ResultReply(Result result) {
      this.result = result;
      this.rows = result.iterator();
    }

    @Override
    public List<Schema.Field> columns() {
      return result.columns();
    }

    @Override
    public OptionalLong changedRows() {
      return result.changedRows();
    }

    @Override
    public @Nullable List<@Nullable Object> next() {
      return rows.hasNext() ? rows.next() : null;
    }

    @Override
    public void close() {
      result.close();
    }
  }
}

package io.qcc.jdbc;

import io.qcc.store.Query;
import io.qcc.store.Result;
import io.qcc.store.StatementInfo;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Runs a statement's executions one after the other, and keeps the outcome of the last.
 *
 * <p>Each execution has queries of its own, so a cancel never outlives it. A canceller writes
 * {@code cancelled} and then reads {@code running}, and an execution does the reverse, so a cancel
 * between two queries of a batch is not lost.
 */
abstract class StatementRunner extends StatementSettings {
  private static final long NO_COUNT = -1;

  private volatile boolean closed;
  private volatile boolean cancelled;
  private volatile List<Query> running = List.of();

  /** Whether the connection knows it. This and the outcome are written under its lock. */
  private boolean tracked;

  private @Nullable StoreResultSet result;
  private long updateCount = NO_COUNT;
  private @Nullable GeneratedKeys keys;

  /** That of the last result. The next one mostly has the same columns. */
  private @Nullable StoreResultSetMetaData metaData;

  StatementRunner(StoreConnection connection, int holdability) {
    super(connection, holdability);
  }

  /** Runs a statement, and returns its rows, or null if it gives a count. */
  final @Nullable ResultSet run(Command command) throws SQLException {
    connection.lockFor(this);
    try {
      begin(command.keys());
      Result outcome = outcomeOf(command);
      if (command.givesRows()) {
        result = resultSetOf(command, outcome);
      } else {
        updateCount = countOf(command, outcome);
      }
      return result;
    } catch (RuntimeException e) {
      throw Failures.of(e);
    } finally {
      connection.unlock();
    }
  }

  final ResultSet runQuery(Command command) throws SQLException {
    if (!command.givesRows()) {
      throw refuse(
          Failures.of(
              "07005",
              "The statement gives no rows, so it was not run: use executeUpdate or execute"));
    }
    return Objects.requireNonNull(run(command));
  }

  final long runUpdate(Command command) throws SQLException {
    try {
      command.requireCount();
    } catch (SQLException e) {
      throw refuse(e);
    }
    run(command);
    return updateCount;
  }

  /** Returns why an execution was not run. Like any other, it ends the outcome of the last one. */
  final SQLException refuse(SQLException reason) throws SQLException {
    connection.lockFor(this);
    try {
      begin(KeyRequest.NONE);
      return reason;
    } finally {
      connection.unlock();
    }
  }

  /** Runs a batch, and returns the count of each command. */
  final long[] runBatch(List<Command> commands) throws SQLException {
    connection.lockFor(this);
    try {
      begin(commands.isEmpty() ? KeyRequest.NONE : commands.get(0).keys());
      return new BatchRun(this, commands).run();
    } finally {
      connection.unlock();
    }
  }

  /** Makes these the queries that a cancel stops. */
  final void watch(List<Query> queries) {
    running = queries;
    if (cancelled || isClosed()) {
      queries.forEach(Query::cancel);
    }
  }

  /**
   * Closes the outcome of a change, and returns its count. It keeps the keys that were asked for.
   */
  final long countOf(Command command, Result outcome) {
    try (outcome) {
      if (keys != null && command.givesKeys()) {
        keys.add(outcome);
      }
      return outcome.changedRows().orElse(0);
    }
  }

  @Override
  public @Nullable ResultSet getResultSet() throws SQLException {
    requireOpen();
    return result;
  }

  @Override
  public int getUpdateCount() throws SQLException {
    return narrow(getLargeUpdateCount());
  }

  @Override
  public long getLargeUpdateCount() throws SQLException {
    requireOpen();
    return updateCount;
  }

  /** A statement has one outcome, so this only lets go of it. */
  @Override
  public boolean getMoreResults() throws SQLException {
    connection.lockFor(this);
    try {
      requireOpen();
      dropOutcome();
      return false;
    } finally {
      connection.unlock();
    }
  }

  @Override
  public boolean getMoreResults(int current) throws SQLException {
    requireOpen();
    return switch (current) {
      case CLOSE_CURRENT_RESULT -> getMoreResults();
      case KEEP_CURRENT_RESULT, CLOSE_ALL_RESULTS ->
          throw Failures.unsupported("More than one open result of a statement");
      default -> throw Failures.invalidArgument(current + " is not a way to treat a result");
    };
  }

  @Override
  public ResultSet getGeneratedKeys() throws SQLException {
    requireOpen();
    keys = keys != null ? keys : new GeneratedKeys();
    return keys.open(this);
  }

  @Override
  public void cancel() throws SQLException {
    requireOpen();
    stop();
  }

  @Override
  public final boolean isClosed() {
    return closed || connection.isClosed();
  }

  @Override
  public final void close() {
    if (closed) {
      return;
    }
    closed = true;
    running.forEach(Query::cancel);
    connection.lockFor(this);
    try {
      dropOutcome();
      if (tracked) {
        connection.forget(this);
      }
    } finally {
      connection.unlock();
    }
  }

  @Override
  final void requireOpen() throws SQLException {
    connection.requireOpen();
    if (closed) {
      throw Failures.of("26000", "The statement is closed");
    }
  }

  /** Stops the present execution, with its result. Any thread may call it. */
  final void stop() {
    cancelled = true;
    running.forEach(Query::cancel);
  }

  final boolean isCancelled() {
    return cancelled;
  }

  /** The caller holds the connection's lock. */
  final void closeResult() {
    if (result != null) {
      result.release();
    }
  }

  /** Hears that the user has closed one of its results. */
  final void onResultClosed() {
    if (closesOnCompletion
        && (result == null || result.isClosed())
        && (keys == null || !keys.isBeingRead())) {
      close();
    }
  }

  /** Returns a count as the methods that give an {@code int} report it. */
  static int narrow(long count) {
    return (int) Math.min(count, Integer.MAX_VALUE);
  }

  private Result outcomeOf(Command command) throws SQLException {
    if (connection.cluster != null) {
      if (!command.sql().info().isQuery()) {
        connection.transactions.requireWritable();
      }
      connection.closeUnheldResults();
      return connection.cluster.execute(command, this);
    }
    Query query = command.toQuery();
    if (timeoutSeconds > 0) {
      query.timeout(Duration.ofSeconds(timeoutSeconds));
    }
    watch(List.of(query));
    return connection.transactions.execute(command.sql().info(), query);
  }

  private void begin(KeyRequest request) throws SQLException {
    requireOpen();
    if (cancelled) {
      cancelled = false;
    }
    dropOutcome();
    if (keys != null) {
      keys.close();
    }
    keys = request.isWanted() ? new GeneratedKeys() : null;
  }

  private void dropOutcome() {
    closeResult();
    result = null;
    updateCount = NO_COUNT;
  }

  private StoreResultSet resultSetOf(Command command, Result outcome) {
    if (!tracked) {
      connection.track(this);
      tracked = true;
    }
    if (metaData == null || !metaData.describes(outcome.columns())) {
      metaData = StoreResultSetMetaData.of(outcome.columns());
    }
    // A cluster does not tell the origins of columns.
    StatementInfo info = connection.cluster != null ? null : command.sql().info();
    return new StoreResultSet(this, info, metaData, outcome);
  }
}

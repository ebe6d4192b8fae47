package io.qcc.jdbc;

import io.qcc.store.Query;
import io.qcc.store.Result;
import io.qcc.store.failure.QueryTimedOutException;
import io.qcc.store.failure.SqlFailure;
import java.sql.BatchUpdateException;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;

/**
 * One execution of a batch. It stops at the first failure: the commands before that have taken
 * effect and have their counts, and the rest have not.
 *
 * <p>In auto-commit mode a flush for each command would take most of the time, so neighbouring
 * changes of rows share a commit. A group that fails has changed nothing. Its commands then run one
 * by one, which finds the one at fault, and lets through a group that was only too large.
 *
 * <p>On a cluster the whole batch is one transaction, so a failure comes with no counts.
 */
final class BatchRun {
  private static final int MAX_GROUP = 1000;

  /**
   * The memory of a command in a group. A change of many thousand rows is much faster by itself,
   * where it takes whole tables, and this ends its group before much work is lost.
   */
  private static final long MAX_GROUPED_BYTES = 1 << 20;

  private final StatementRunner statement;
  private final Transactions transactions;
  private final List<Command> commands;
  private final long[] counts;
  private final long startNanos = System.nanoTime();
  private int done;

  BatchRun(StatementRunner statement, List<Command> commands) {
    this.statement = statement;
    this.transactions = statement.connection.transactions;
    this.commands = commands;
    this.counts = new long[commands.size()];
  }

  long[] run() throws SQLException {
    try {
      ClusterSession cluster = statement.connection.cluster;
      if (cluster != null && !commands.isEmpty()) {
        transactions.requireWritable();
        statement.connection.closeUnheldResults();
        cluster.executeAll(commands, statement).forEach(this::record);
      }
      while (done < counts.length) {
        int end = endOfGroup();
        if (end - done > 1) {
          tryTogether(commands.subList(done, end));
        }
        while (done < end) {
          runAlone(commands.get(done));
        }
      }
      return counts;
    } catch (SQLException e) {
      throw failure(e);
    } catch (RuntimeException e) {
      throw failure(Failures.of(e));
    }
  }

  private int endOfGroup() {
    int limit = transactions.isAutoCommit() ? Math.min(counts.length, done + MAX_GROUP) : done;
    int end = done;
    while (end < limit
        && commands.get(end).sql().info().changesRows()
        && !commands.get(end).givesRows()) {
      end++;
    }
    return Math.max(end, done + 1);
  }

  private void tryTogether(List<Command> group) throws SQLException {
    List<Result> outcomes;
    try {
      List<Query> queries = watched(group);
      queries.forEach(query -> query.memory(MAX_GROUPED_BYTES));
      outcomes = transactions.executeAll(queries);
    } catch (RuntimeException e) {
      if (mayBeOfOneCommand(e)) {
        return;
      }
      throw e;
    }
    outcomes.forEach(this::record);
  }

  private void runAlone(Command command) throws SQLException {
    command.requireCount();
    record(transactions.execute(command.sql().info(), watched(List.of(command)).get(0)));
  }

  private void record(Result outcome) {
    counts[done] = statement.countOf(commands.get(done), outcome);
    done++;
  }

  /** The time-out is for the whole batch, so each query gets what is left of it. */
  private List<Query> watched(List<Command> group) {
    List<Query> queries = group.stream().map(Command::toQuery).toList();
    if (statement.timeoutSeconds > 0) {
      Duration left =
          Duration.ofSeconds(statement.timeoutSeconds).minusNanos(System.nanoTime() - startNanos);
      if (left.isNegative()) {
        throw new QueryTimedOutException();
      }
      queries.forEach(query -> query.timeout(left));
    }
    statement.watch(queries);
    return queries;
  }

  /** A cancel, a time-out (57) and a failed disk (58) would stop each command alike. */
  private static boolean mayBeOfOneCommand(RuntimeException failure) {
    return failure instanceof SqlFailure known
        && !known.sqlState().startsWith("57")
        && !known.sqlState().startsWith("58");
  }

  /** JDBC has a batch that times out throw just that, so the counts then go next in the chain. */
  private SQLException failure(SQLException cause) {
    String part =
        statement.connection.cluster != null
            ? "The batch"
            : "Command " + (done + 1) + " of the batch";
    String message = part + " failed: " + cause.getMessage();
    BatchUpdateException failure =
        new BatchUpdateException(
            message, cause.getSQLState(), 0, Arrays.copyOf(counts, done), cause);
    if (cause instanceof SQLTimeoutException) {
      SQLException timeout =
          new SQLTimeoutException(message, cause.getSQLState(), cause.getCause());
      timeout.setNextException(failure);
      return timeout;
    }
    failure.setNextException(cause);
    return failure;
  }
}

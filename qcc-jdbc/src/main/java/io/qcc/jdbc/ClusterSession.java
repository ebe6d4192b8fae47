package io.qcc.jdbc;

import io.qcc.jdbc.remote.RemoteStore;
import io.qcc.store.ProcedureCall;
import io.qcc.store.Query;
import io.qcc.store.Result;
import io.qcc.store.Store;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Runs the statements of one connection on a cluster. */
final class ClusterSession {
  /** An empty store of the connection's own, which parses and describes statements. */
  final Store local = Store.inMemory();

  private final RemoteStore remote;
  private final SchemaMirror mirror;

  ClusterSession(RemoteStore remote) {
    this.remote = remote;
    this.mirror = new SchemaMirror(local, remote);
  }

  /** Runs a query as a read, and anything else through the log. */
  Result execute(Command command, StatementRunner statement) throws SQLException {
    if (command.givesKeys()) {
      // Only this form of call carries a request for keys.
      return executeAll(List.of(command), statement).get(0);
    }
    RemoteWait wait = RemoteWait.of(statement);
    learnTypesFor(List.of(command), wait);
    String sql = command.sql().text();
    @Nullable Object[] values = command.resolvedValues();
    return command.sql().info().isQuery()
        ? wait.forRead(remote.query(sql, values))
        : (Result)
            Objects.requireNonNull(wait.forChange(remote.call(ProcedureCall.sql(sql, values))));
  }

  /** Runs changes of rows as one transaction. */
  List<Result> executeAll(List<Command> commands, StatementRunner statement) throws SQLException {
    for (Command command : commands) {
      command.requireCount();
      if (!command.sql().info().changesRows()) {
        throw Failures.unsupported(
            "A change of the schema in a cluster's batch", "run it as a statement of its own");
      }
    }
    RemoteWait wait = RemoteWait.of(statement);
    learnTypesFor(commands, wait);
    List<Query> queries = commands.stream().map(Command::toQuery).toList();
    Object results = wait.forChange(remote.call(ProcedureCall.transaction(queries)));
    return ((List<?>) Objects.requireNonNull(results)).stream().map(Result.class::cast).toList();
  }

  /** Gives the local store the present columns of the tables whose names pass. */
  void learnTables(Predicate<String> names) throws SQLException {
    mirror.refresh(names, RemoteWait.upTo(0));
  }

  /** Returns the name and the kind of each table and view. */
  List<List<@Nullable Object>> tables() throws SQLException {
    return RemoteWait.upTo(0).forRead(remote.query("show tables")).toList();
  }

  /** Throws unless a majority answers. With 0 seconds, the client's own time-out holds. */
  void ping(int seconds) throws SQLException {
    RemoteWait.upTo(seconds).forRead(remote.query("select 1")).close();
  }

  boolean answersWithin(int seconds) {
    try {
      ping(seconds);
      return true;
    } catch (SQLException | RuntimeException unreachable) {
      return false;
    }
  }

  void close() {
    try (local) {
      remote.close();
    }
  }

  private void learnTypesFor(List<Command> commands, RemoteWait wait) throws SQLException {
    List<String> needingTypes =
        commands.stream()
            .filter(Command::needsTypes)
            .map(command -> command.sql().text())
            .distinct()
            .toList();
    if (!needingTypes.isEmpty()) {
      mirror.refresh(SchemaMirror.namedIn(needingTypes), wait);
    }
  }
}

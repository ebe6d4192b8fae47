package io.qcc.sim.client;

import io.qcc.cluster.ClusterClient;
import io.qcc.store.ProcedureCall;
import io.qcc.store.Query;
import io.qcc.store.Result;
import io.qcc.store.command.RowsReply;
import io.qcc.store.command.StatementKind;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A client of a cluster. A cluster keeps no transaction open, so the statements after a BEGIN are
 * only collected. COMMIT sends them as one entry of the log, which runs as one transaction.
 *
 * <p>The limits of a statement are not used: the time-out is that of the cluster's client.
 */
public final class RaftClient implements Client {
  /** What one call of a procedure may carry. */
  private static final int MAX_TRANSACTION_BYTES = 1 << 20;

  private final ClusterClient cluster;
  private final CancellableWait wait = new CancellableWait();
  private List<Reply> deferred = List.of();

  /** The statements since BEGIN, or null outside a transaction. */
  private @Nullable List<Query> collected;

  private long collectedBytes;

  /** Makes a client that owns a connection, and closes it in the end. */
  public RaftClient(ClusterClient cluster) {
    this.cluster = cluster;
  }

  @Override
  public Reply execute(String sql, Limits limits) {
    StatementKind kind = StatementKind.of(sql);
    switch (kind) {
      case BEGIN -> begin();
      case COMMIT -> commit(end(kind));
      case ROLLBACK -> end(kind);
      case QUERY, CHANGE, CREATE_TABLE, DROP, OTHER_DEFINITION -> {
        if (collected == null) {
          return replyOf(wait.until(() -> cluster.execute(sql), kind.writes()));
        }
        collect(collected, sql, kind);
      }
    }
    return Reply.NONE;
  }

  @Override
  public Reply lookUp(String query, Limits limits) {
    return replyOf(wait.until(() -> cluster.query(query), false));
  }

  @Override
  public List<Reply> takeDeferred() {
    List<Reply> taken = deferred;
    deferred = List.of();
    return taken;
  }

  @Override
  public void cancel() {
    wait.cancel();
  }

  @Override
  public boolean inTransaction() {
    return collected != null;
  }

  /** A cluster tells its clients of columns only. */
  @Override
  public List<String> describe(String table) {
    return List.of();
  }

  @Override
  public String statistics() {
    return wait.until(cluster::status, false).nodes().stream()
        .map(
            node ->
                String.format(
                    Locale.ROOT,
                    "%-12s %-8s%s",
                    node.id(),
                    node.role().name().toLowerCase(Locale.ROOT),
                    node.digest().isEmpty() ? "" : "  position " + node.position()))
        .collect(Collectors.joining("\n"));
  }

  @Override
  public String dump() {
    throw notForACluster();
  }

  @Override
  public void backUp(Path folder) {
    throw notForACluster();
  }

  @Override
  public void release() {}

  @Override
  public void close() {
    collected = null;
    wait.close();
    cluster.close();
  }

  private void begin() {
    if (collected != null) {
      throw new IllegalStateException(
          "A transaction is open already: end it with COMMIT or ROLLBACK first");
    }
    collected = new ArrayList<>();
    collectedBytes = 0;
  }

  private void collect(List<Query> statements, String sql, StatementKind kind) {
    if (kind.changesSchema()) {
      throw new IllegalStateException(
          "On a cluster, CREATE, ALTER and DROP cannot be part of a transaction: run them before"
              + " BEGIN");
    }
    int bytes = ProcedureCall.sql(sql).bytes();
    if (collectedBytes + bytes > MAX_TRANSACTION_BYTES) {
      throw new IllegalStateException(
          "On a cluster, the statements of one transaction may take 1 MiB: commit more often");
    }
    collectedBytes += bytes;
    statements.add(Query.of(sql));
  }

  private void commit(List<Query> statements) {
    if (!statements.isEmpty()) {
      ProcedureCall call = ProcedureCall.transaction(statements);
      List<?> results =
          wait.until(() -> (List<?>) Objects.requireNonNull(cluster.call(call)), true);
      deferred = results.stream().map(result -> replyOf((Result) result)).toList();
    }
  }

  private List<Query> end(StatementKind kind) {
    List<Query> statements = collected;
    if (statements == null) {
      throw new IllegalStateException(
          "There is no transaction for " + kind + " to end: start one with BEGIN");
    }
    collected = null;
    return statements;
  }

  private static Reply replyOf(Result result) {
    return new RowsReply(result.columns(), result.changedRows(), result.iterator(), result::close);
  }

  private static IllegalStateException notForACluster() {
    return new IllegalStateException(
        "This works on one store, and not on a cluster: give a node's folder DIR/store as DB");
  }
}

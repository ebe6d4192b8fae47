package io.qcc.cluster.jdbc;

import io.qcc.cluster.ClusterClient;
import io.qcc.cluster.ClusterUnavailableException;
import io.qcc.jdbc.remote.RemoteStore;
import io.qcc.store.ProcedureCall;
import io.qcc.store.Result;
import java.sql.SQLException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** One connection's use of a client. It gives each lack of an answer its SQLSTATE. */
final class ClientLease implements RemoteStore {
  private static final String CONNECTION_FAILURE = "08006";
  private static final String TRANSACTION_RESOLUTION_UNKNOWN = "08007";

  private final ClusterClient client;
  private final Runnable release;

  ClientLease(ClusterClient client, Runnable release) {
    this.client = client;
    this.release = release;
  }

  @Override
  public CompletionStage<Result> query(String sql, @Nullable Object... parameters) {
    return client.queryAsync(sql, parameters).exceptionallyCompose(ClientLease::translated);
  }

  @Override
  public CompletionStage<? extends @Nullable Object> call(ProcedureCall call) {
    try {
      return client.callAsync(call).exceptionallyCompose(ClientLease::translated);
    } catch (ClusterUnavailableException queueFull) {
      return translated(queueFull);
    }
  }

  /** The driver calls it once. */
  @Override
  public void close() {
    release.run();
  }

  private static <T> CompletableFuture<T> translated(Throwable failure) {
    Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
    if (cause instanceof ClusterUnavailableException silence) {
      String state =
          silence.isOutcomeUnknown() ? TRANSACTION_RESOLUTION_UNKNOWN : CONNECTION_FAILURE;
      return CompletableFuture.failedFuture(new SQLException(silence.getMessage(), state, silence));
    }
    return CompletableFuture.failedFuture(failure);
  }
}

package io.qcc.jdbc.remote;

import io.qcc.store.ProcedureCall;
import io.qcc.store.Result;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * A client of a cluster. Each stage ends within the client's time-out. It fails with an {@link
 * io.qcc.store.failure.SqlFailure} if the store has refused, and with a {@link
 * java.sql.SQLException} if the cluster has not answered.
 */
public interface RemoteStore extends AutoCloseable {
  /**
   * {@return the rows of a linearizable read}
   *
   * @param sql a statement that changes nothing
   * @param parameters a value for each {@code ?}
   */
  CompletionStage<Result> query(String sql, @Nullable Object... parameters);

  /**
   * {@return the result of a call} It is applied at most once.
   *
   * @param call goes through the log
   */
  CompletionStage<? extends @Nullable Object> call(ProcedureCall call);

  @Override
  void close();
}

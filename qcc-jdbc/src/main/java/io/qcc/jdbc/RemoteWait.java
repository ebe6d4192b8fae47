package io.qcc.jdbc;

import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The wait of one execution for a cluster's answers. A time-out, a cancel or an interrupt ends the
 * wait and not the request, so the outcome of a change is then unknown.
 */
final class RemoteWait {
  private static final String UNKNOWN_OUTCOME = "08007";
  private static final String CANCELLED = "57014";

  /** How soon a cancel is seen. An answer ends the wait at once. */
  private static final long TICK_MILLIS = 20;

  private final long startNanos = System.nanoTime();
  private final int timeoutSeconds;
  private final BooleanSupplier cancelled;

  private RemoteWait(int timeoutSeconds, BooleanSupplier cancelled) {
    this.timeoutSeconds = timeoutSeconds;
    this.cancelled = cancelled;
  }

  static RemoteWait of(StatementRunner statement) {
    return new RemoteWait(
        statement.timeoutSeconds, () -> statement.isCancelled() || statement.isClosed());
  }

  /** With 0 seconds, only the client's own time-out holds. */
  static RemoteWait upTo(int seconds) {
    return new RemoteWait(seconds, () -> false);
  }

  <T> T forRead(CompletionStage<T> answer) throws SQLException {
    return Objects.requireNonNull(await(answer, CANCELLED, ""));
  }

  @Nullable Object forChange(CompletionStage<? extends @Nullable Object> answer)
      throws SQLException {
    return await(answer, UNKNOWN_OUTCOME, ", and the change may or may not have been applied");
  }

  /** It waits on a latch, since a future's own wait may run the tasks of the caller's pool. */
  @SuppressWarnings("FutureReturnValueIgnored") // The failure is read from the future itself.
  private <T extends @Nullable Object> @Nullable T await(
      CompletionStage<T> answer, String state, String consequence) throws SQLException {
    CompletableFuture<T> future = answer.toCompletableFuture();
    CountDownLatch done = new CountDownLatch(1);
    future.whenComplete((value, failure) -> done.countDown());
    try {
      while (!done.await(TICK_MILLIS, TimeUnit.MILLISECONDS)) {
        if (cancelled.getAsBoolean()) {
          throw Failures.of(state, "The statement was cancelled" + consequence);
        } else if (timeoutSeconds > 0
            && System.nanoTime() - startNanos > TimeUnit.SECONDS.toNanos(timeoutSeconds)) {
          throw new SQLTimeoutException(
              "The cluster has not answered in " + timeoutSeconds + " s" + consequence, state);
        }
      }
      return future.getNow(null);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Failures.of(state, "The wait for the cluster was interrupted" + consequence, e);
    } catch (CompletionException e) {
      if (e.getCause() instanceof SQLException unavailable) {
        throw Failures.of(unavailable.getSQLState(), unavailable.getMessage(), unavailable);
      }
      throw Failures.of(e.getCause() instanceof RuntimeException refusal ? refusal : e);
    }
  }
}

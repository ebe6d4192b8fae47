package io.qcc.engine;

import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The future of an {@link AsyncCall}. Each way of completing it from outside first withdraws the
 * call, unless its body has started. So whoever sees the future complete finds the call gone from
 * the queues, or its body running.
 */
final class CallFuture<T extends @Nullable Object> extends CompletableFuture<T> {
  /** Null once the future is complete, so that it keeps neither keys nor body alive. */
  private volatile @Nullable AsyncCall<T> call;

  CallFuture(AsyncCall<T> call) {
    this.call = call;
  }

  /** Completes the future with the call's own outcome, unless it is complete. */
  @SuppressWarnings("NullAway") // null only if the body returned it
  void settle(@Nullable T result, @Nullable Throwable failure) {
    call = null;
    if (failure == null) {
      super.complete(result);
    } else {
      super.completeExceptionally(failure);
    }
  }

  @Override
  public boolean cancel(boolean mayInterruptIfRunning) {
    return afterWithdrawing(false, () -> super.cancel(false));
  }

  @Override
  public boolean complete(T value) {
    return afterWithdrawing(false, () -> super.complete(value));
  }

  @Override
  public boolean completeExceptionally(Throwable failure) {
    Objects.requireNonNull(failure, "failure");
    return afterWithdrawing(
        failure instanceof TimeoutException, () -> super.completeExceptionally(failure));
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // the outcome goes to this future
  public CompletableFuture<T> completeAsync(Supplier<? extends T> supplier, Executor executor) {
    // The inherited method would set the result without calling any of those above.
    CompletableFuture<T> supplied = new CompletableFuture<T>().completeAsync(supplier, executor);
    supplied.handle(
        (value, failure) -> failure == null ? complete(value) : completeExceptionally(failure));
    return this;
  }

  @Override
  public void obtrudeValue(T value) {
    afterWithdrawing(
        false,
        () -> {
          super.obtrudeValue(value);
          return true;
        });
  }

  @Override
  public void obtrudeException(Throwable failure) {
    Objects.requireNonNull(failure, "failure");
    afterWithdrawing(
        false,
        () -> {
          super.obtrudeException(failure);
          return true;
        });
  }

  private boolean afterWithdrawing(boolean timedOut, BooleanSupplier completion) {
    AsyncCall<T> pending = call;
    boolean withdrawn = pending != null && pending.tryWithdraw(timedOut);
    call = null;
    if (pending == null || !withdrawn) {
      return completion.getAsBoolean();
    }
    pending.dispatcher().handOn();
    boolean completed = completion.getAsBoolean();
    pending.dispatcher().dispatch();
    return completed;
  }
}

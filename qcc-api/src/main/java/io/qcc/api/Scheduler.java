package io.qcc.api;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Runs transactions so that two that conflict never overlap. Two transactions conflict if they name
 * the same key, singly or in a range, unless both only read it or both only accumulate it.
 *
 * <p>Any thread may call a scheduler, platform or virtual, with no registration. What a transaction
 * did <i>happens-before</i> the turn of every later one that conflicts with it.
 *
 * <p>To wait while holding keys invites deadlock. So inside a body, {@link #run}, {@link #call},
 * {@link #tryRun}, {@link #sync}, {@link #close} and {@link Transaction#await()} on the same
 * scheduler throw {@link IllegalStateException} at once. They throw it too where they would wait,
 * directly or through others, for a {@link Transaction} that the calling thread has left open.
 *
 * <p>Only QCC implements this, and later releases may add methods.
 */
public interface Scheduler extends AutoCloseable {
  /**
   * Returns an empty transaction, to be taken through its steps by hand.
   *
   * @return the transaction
   * @throws IllegalStateException if the scheduler is closed
   */
  Transaction acquire();

  /**
   * Waits for the keys, runs the body on this thread, and releases the keys however it ends. Like
   * {@link java.util.concurrent.locks.Lock#lock}, it keeps an interrupt for later.
   *
   * @param <X> what the body may throw
   * @param keys all that the body reads and writes
   * @param body the work
   * @throws X the very object that the body threw
   * @throws IllegalStateException if the scheduler is closed, or the call is nested
   */
  <X extends Throwable> void run(Keys keys, Action<X> body) throws X;

  /**
   * Does as {@link #run}, and returns the body's result.
   *
   * @param <T> the result
   * @param <X> what the body may throw
   * @param keys all that the body reads and writes
   * @param body the work
   * @return what the body returned
   * @throws X the very object that the body threw
   * @throws IllegalStateException if the scheduler is closed, or the call is nested
   */
  <T extends @Nullable Object, X extends Throwable> T call(Keys keys, Computation<T, X> body)
      throws X;

  /**
   * Does as {@link #run}, unless the keys do not come in time.
   *
   * @param <X> what the body may throw
   * @param keys all that the body reads and writes
   * @param timeout the longest wait; if zero or negative, the body runs only if the keys are free
   * @param body the work
   * @return whether the body ran
   * @throws X the very object that the body threw
   * @throws InterruptedException if the thread is interrupted before or while it waits
   * @throws IllegalStateException if the scheduler is closed, or the call is nested
   */
  <X extends Throwable> boolean tryRun(Keys keys, Duration timeout, Action<X> body)
      throws X, InterruptedException;

  /**
   * Does as {@link #tryRun}, and returns the body's result.
   *
   * @param <T> the result
   * @param <X> what the body may throw
   * @param keys all that the body reads and writes
   * @param timeout the longest wait
   * @param body the work, which must not return null
   * @return what the body returned, or nothing if the keys did not come in time
   * @throws X the very object that the body threw
   * @throws InterruptedException if the thread is interrupted before or while it waits
   * @throws IllegalStateException if the scheduler is closed, or the call is nested
   * @throws NullPointerException if the body has run and returned null
   */
  default <T, X extends Throwable> Optional<T> tryCall(
      Keys keys, Duration timeout, Computation<T, X> body) throws X, InterruptedException {
    List<T> result = new ArrayList<>(1);
    return this.<X>tryRun(keys, timeout, () -> result.add(body.call()))
        ? Optional.of(
            Objects.requireNonNull(
                result.get(0), "The body has run, but returned null: use tryRun"))
        : Optional.empty();
  }

  /**
   * Waits for the keys with no thread, runs the body on the executor, and releases the keys however
   * it ends. It never blocks, so a body may call it too, but must not wait for its future. Calls
   * from one thread that conflict start in the order of the calls.
   *
   * <p>If the future is cancelled or completed before the body starts, as by {@link
   * CompletableFuture#orTimeout}, the body never runs, and the call leaves the queues. After the
   * start that completes only the future, and the body keeps its keys until it ends.
   *
   * <p>The keys are held from the moment at which the executor is given the body. That is done by
   * the caller if the keys are free, and otherwise by the thread that releases them, so {@link
   * Executor#execute} should not block. If the executor drops the body without throwing, the keys
   * stay held until the future is cancelled.
   *
   * @param <T> the result
   * @param keys all that the body reads and writes
   * @param executor what runs the body
   * @param body the work, which may not make the scheduler's blocking calls
   * @return a future that completes after the keys are released. It fails with what the body or the
   *     executor threw. Its callbacks run on the thread that completes it, normally the executor's
   * @throws IllegalStateException if the scheduler is closed
   */
  <T extends @Nullable Object> CompletableFuture<T> callAsync(
      Keys keys, Executor executor, Callable<T> body);

  /**
   * Does as {@link #callAsync}, and holds the keys until the stage that the body returns completes.
   *
   * @param <T> the result
   * @param keys all that the body and its stage read and write
   * @param executor what runs the body
   * @param body starts the work. Its stage must not depend on a later transaction of this
   *     scheduler, whatever that one's keys: a third could come to stand between the two
   * @return a future that completes as the stage did, after the keys are released
   * @throws IllegalStateException if the scheduler is closed
   */
  <T extends @Nullable Object> CompletableFuture<T> composeAsync(
      Keys keys, Executor executor, Callable<? extends CompletionStage<T>> body);

  /**
   * Starts an executor whose tasks get the result of running in the order of their submission.
   *
   * @param threads the number of its threads, from 1 to 4,096
   * @return the executor, whose threads keep the JVM alive until it or this scheduler is closed
   * @throws IllegalStateException if the scheduler is closed
   */
  default OrderedExecutor ordered(int threads) {
    return ordered(OrderedExecutor.Options.of(threads));
  }

  /**
   * Does as {@link #ordered(int)}, with more settings.
   *
   * @param options the settings
   * @return the executor
   * @throws IllegalStateException if the scheduler is closed
   */
  OrderedExecutor ordered(OrderedExecutor.Options options);

  /**
   * Returns once every transaction that was on a queue at the call has ended. An ordered task is
   * sure to be on the queues only while it runs. It stops nobody, and keeps an interrupt for later.
   *
   * @throws IllegalStateException if the call is nested
   */
  void sync();

  /** {@return the counters since the scheduler was made} */
  Stats stats();

  /**
   * {@return who holds and who waits for which keys} It stops nobody, and may be called anywhere.
   */
  Dump dump();

  /**
   * Refuses new work, closes its executors, and waits for all accepted work to end, asynchronous
   * calls included. It may be repeated, and keeps an interrupt for later.
   *
   * @throws IllegalStateException if the call is nested; the scheduler then stays open
   */
  @Override
  void close();
}

package io.qcc.api;

import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs tasks on several threads with exactly the result of running them one by one, in the order of
 * their submission. Tasks that conflict run in that order, and all others in parallel. They also
 * exclude the other transactions of the same scheduler.
 *
 * <p>Thread-safe. A submission takes its place on all its keys at once, and <i>happens-before</i>
 * its task. A task is a body, and may not make the scheduler's blocking calls.
 *
 * <p>A submitter waits while the backlog is full, and keeps an interrupt for later. But a thread
 * that holds keys, or is one of the scheduler's executors' own, never waits: what it submits may
 * exceed the bound. Once the executor is closed, only its own threads may still submit, and all
 * others get {@link RejectedExecutionException}.
 *
 * <p>If the JVM runs out of heap or stack inside the executor itself, the running tasks end
 * undisturbed and no other starts. Their futures are then cancelled, and the error goes to {@link
 * Options#onFailure}. A submitter needs a few kilobytes of stack, as with the JDK's executors: an
 * overflow inside a lock of the JDK can leave that held.
 *
 * <p>Only QCC implements this, and later releases may add methods.
 */
public interface OrderedExecutor extends AutoCloseable {
  /**
   * Submits a task. What it throws goes to {@link Options#onFailure}.
   *
   * @param keys all that the task reads and writes
   * @param task the work
   */
  void execute(Keys keys, Runnable task);

  /**
   * Submits a task that has a result.
   *
   * @param <T> the result
   * @param keys all that the task reads and writes
   * @param task the work
   * @return a future that completes after the keys are released. Its {@code cancel} succeeds only
   *     before the task has started, and the task is then skipped
   */
  <T extends @Nullable Object> CompletableFuture<T> submit(Keys keys, Callable<T> task);

  /**
   * Does as {@link #execute}, unless the backlog stays full.
   *
   * @param keys all that the task reads and writes
   * @param timeout the longest wait for room
   * @param task the work
   * @return whether the task was accepted
   * @throws InterruptedException if the thread is interrupted before or while it waits
   */
  boolean tryExecute(Keys keys, Duration timeout, Runnable task) throws InterruptedException;

  /**
   * Does as {@link #submit}, unless the backlog stays full.
   *
   * @param <T> the result
   * @param keys all that the task reads and writes
   * @param timeout the longest wait for room
   * @param task the work
   * @return the future, or nothing if the task was not accepted
   * @throws InterruptedException if the thread is interrupted before or while it waits
   */
  <T extends @Nullable Object> Optional<CompletableFuture<T>> trySubmit(
      Keys keys, Duration timeout, Callable<T> task) throws InterruptedException;

  /**
   * Refuses new tasks, interrupts those that run, and skips all others, whose futures are
   * cancelled. It returns at once; {@link #close} then waits for the threads to end.
   */
  void stopNow();

  /**
   * Refuses new tasks, and waits for the accepted ones and the threads to end. It may be repeated,
   * and keeps an interrupt for later.
   *
   * @throws IllegalStateException on a thread that holds keys, or is an executor's own
   */
  @Override
  void close();

  /** The settings of an executor. Immutable. */
  final class Options {
    private static final int MAX_THREADS = 4096;

    private final int threads;
    private final int backlog;
    private final Consumer<Throwable> failureHandler;

    private Options(int threads, int backlog, Consumer<Throwable> failureHandler) {
      if (threads < 1 || threads > MAX_THREADS) {
        throw new IllegalArgumentException(
            "threads must be from 1 to " + MAX_THREADS + ", not " + threads);
      } else if (backlog < 1) {
        throw new IllegalArgumentException("maxBacklog must be at least 1, not " + backlog);
      }
      this.threads = threads;
      this.backlog = backlog;
      this.failureHandler = Objects.requireNonNull(failureHandler, "handler");
    }

    /**
     * {@return the default settings, with this many threads}
     *
     * @param threads from 1 to 4,096
     */
    public static Options of(int threads) {
      return new Options(threads, 1 << 17, Options::reportAsUncaught);
    }

    /** {@return the number of threads} */
    public int threads() {
      return threads;
    }

    /**
     * {@return these settings with another bound}
     *
     * @param tasks the most tasks that are accepted and have not ended; 131,072 by default
     */
    public Options maxBacklog(int tasks) {
      return new Options(threads, tasks, failureHandler);
    }

    /** {@return the most tasks that are accepted and have not ended} */
    public int maxBacklog() {
      return backlog;
    }

    /**
     * {@return these settings with another handler}
     *
     * @param handler takes what a task without a future throws, on that task's thread and after its
     *     keys are released; by default, the thread's handler of uncaught exceptions
     */
    public Options onFailure(Consumer<Throwable> handler) {
      return new Options(threads, backlog, handler);
    }

    /** {@return what takes the failures of tasks without a future} */
    public Consumer<Throwable> onFailure() {
      return failureHandler;
    }

    private static void reportAsUncaught(Throwable failure) {
      Thread thread = Thread.currentThread();
      thread.getUncaughtExceptionHandler().uncaughtException(thread, failure);
    }
  }
}

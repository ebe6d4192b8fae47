package io.qcc.sim.client;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;

/**
 * Makes a request on another thread, so that the user can stop waiting for its answer. A request to
 * a cluster cannot be taken back, so it goes on.
 */
final class CancellableWait implements AutoCloseable {
  private final ExecutorService threads =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "qcc-request");
            thread.setDaemon(true);
            return thread;
          });

  /** Ends the newest wait, and does nothing once that has ended. Any thread may run it. */
  private volatile Runnable canceller = () -> {};

  /**
   * Returns what a request returns, or throws what it throws.
   *
   * @param writes whether it may change something, of which the user is then warned
   * @throws CancellationException if the wait is cancelled or interrupted first
   */
  <T> T until(Supplier<T> request, boolean writes) {
    // The answer and the cancellation race for the one place in this queue.
    BlockingQueue<Supplier<T>> first = new ArrayBlockingQueue<>(1);
    Supplier<T> cancelled =
        () -> {
          throw new CancellationException(
              "The wait for the cluster was cancelled"
                  + (writes ? ", and the change may or may not be applied" : ""));
        };
    canceller = () -> first.offer(cancelled);
    threads.execute(() -> first.offer(outcomeOf(request)));
    try {
      return first.take().get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return cancelled.get();
    }
  }

  void cancel() {
    canceller.run();
  }

  @Override
  public void close() {
    threads.shutdown();
  }

  private static <T> Supplier<T> outcomeOf(Supplier<T> request) {
    try {
      T answer = request.get();
      return () -> answer;
    } catch (RuntimeException | Error e) {
      return () -> {
        throw e;
      };
    }
  }
}

package io.qcc.engine;

import io.qcc.api.Keys;
import io.qcc.api.OrderedExecutor;
import io.qcc.engine.jvm.FullHeap;
import io.qcc.engine.jvm.Headroom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The implementation of {@link OrderedExecutor}. Its backlog waits outside the queues, in {@link
 * DependencyGraph}. A task comes to the queues only when it is ready, and so meets there only
 * transactions from elsewhere.
 *
 * <p>If the JVM fails inside the executor, a task may be half linked or lost, so the executor is
 * <i>abandoned</i>. Tasks that are running end undisturbed, since all their predecessors have
 * ended, and an interrupt could give them an outcome that a serial loop would not. No other task
 * starts. The last worker to leave cancels the remaining futures, and reports the failure to the
 * handler.
 */
final class OrderedThreadPool implements OrderedExecutor {
  private static final AtomicInteger NUMBERS = new AtomicInteger();

  private final Engine engine;
  private final Backlog backlog;
  private final ReadyTasks ready = new ReadyTasks();
  private final BlockedTasks blocked;
  private final List<Thread> threads = new ArrayList<>();
  private final AtomicInteger workersLeft;
  private final Consumer<OrderedThreadPool> onClosed;

  OrderedThreadPool(Engine engine, Options options, Consumer<OrderedThreadPool> onClosed) {
    this.engine = engine;
    this.backlog = new Backlog(options.maxBacklog(), ready);
    this.onClosed = onClosed;
    String prefix = "qcc-ordered-" + NUMBERS.incrementAndGet() + "-";
    this.workersLeft = new AtomicInteger(options.threads());

    this.blocked =
        new BlockedTasks(
            ready,
            engine.orphans,
            this::abandon,
            sweep -> new Thread(null, sweep, prefix + "sweeper", 0, false));
    for (int number = 0; number < options.threads(); number++) {
      Runnable work = () -> work(options.onFailure());
      Thread thread = new Thread(null, work, prefix + number, 0, false);
      thread.setDaemon(false);
      threads.add(thread);
    }
  }

  void start() {
    try {
      threads.forEach(Thread::start);
    } catch (OutOfMemoryError noMoreThreads) {
      refuseMore();
      throw noMoreThreads;
    }
  }

  @Override
  public void execute(Keys keys, Runnable task) {
    add(Task.of(keys, Objects.requireNonNull(task, "task")));
  }

  @Override
  public <T extends @Nullable Object> CompletableFuture<T> submit(Keys keys, Callable<T> task) {
    TaskFuture<T> future = new TaskFuture<>(Objects.requireNonNull(task, "task"));
    add(Task.of(keys, future));
    return future;
  }

  @Override
  public boolean tryExecute(Keys keys, Duration timeout, Runnable task)
      throws InterruptedException {
    return tryAdd(Task.of(keys, Objects.requireNonNull(task, "task")), timeout);
  }

  @Override
  public <T extends @Nullable Object> Optional<CompletableFuture<T>> trySubmit(
      Keys keys, Duration timeout, Callable<T> task) throws InterruptedException {
    TaskFuture<T> future = new TaskFuture<>(Objects.requireNonNull(task, "task"));
    return tryAdd(Task.of(keys, future), timeout) ? Optional.of(future) : Optional.empty();
  }

  @Override
  public void stopNow() {
    blocked.stop();
    refuseMore();
    threads.forEach(Thread::interrupt);
  }

  @Override
  public void close() {
    engine.context().refuseToAwaitAll("close");
    refuseMore();
    boolean interrupted = false;
    for (Thread thread : threads) {
      while (thread.isAlive()) {
        try {
          thread.join();
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
    }
    blocked.close();
    onClosed.accept(this);
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  void refuseMore() {
    backlog.close();
    ready.wakeAll(threads.size());
  }

  private void add(Task task) {
    boolean interrupted = false;
    try {
      while (true) {
        try {
          offer(task, Wait.FOREVER);
          return;
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private boolean tryAdd(Task task, Duration timeout) throws InterruptedException {
    long timeoutNanos = Wait.nanos(timeout);
    if (Thread.interrupted()) {
      throw new InterruptedException("Interrupted before submitting");
    }
    return offer(task, timeoutNanos);
  }

  private boolean offer(Task task, long timeoutNanos) throws InterruptedException {
    ThreadContext context = engine.context();
    boolean mayWait = !context.holdsKeys() && context.worksOn == null;
    boolean fromOwnWorker = context.worksOn == backlog && !blocked.isStopping();
    if (backlog.busyWorkers.get() == 0) {
      // A stack overflow below abandons the executor, and may leave no room to wake a worker. A
      // busy worker would notice by itself, but none is busy, so overflow now if at all.
      Headroom.require(Headroom.STEP_KILOBYTES);
    }
    try {
      Backlog.AddResult result = backlog.add(task, timeoutNanos, mayWait, fromOwnWorker);
      if (result == Backlog.AddResult.READY) {
        ready.add(task, false);
        ready.wake(1);
      }
      return result != Backlog.AddResult.NO_ROOM;
    } catch (VirtualMachineError | LinkageError e) {
      // Assign this directly, so that close can end even if the next call overflows too.
      backlog.abandonedFor = e;
      abandon(e);
      throw e;
    }
  }

  /**
   * Stops the executor after a failure inside it. This releases a permit for each worker, and a
   * worker that wakes to find the backlog abandoned ends, so none stays asleep.
   */
  private void abandon(Throwable cause) {
    backlog.abandonedFor = cause;
    ready.wakeAll(threads.size());
  }

  private void work(Consumer<Throwable> failureHandler) {
    OrderedWorker worker = null;
    try {
      // Made on its own thread, so that no two workers' state shares a cache line.
      worker = new OrderedWorker(engine, backlog, ready, blocked, failureHandler);
      worker.run();
    } catch (RuntimeException | Error e) {
      abandon(e);
      if (worker != null) {
        worker.quit();
      }
    } finally {
      boolean last = workersLeft.decrementAndGet() == 0;
      Throwable cause = backlog.abandonedFor;
      if (last && cause != null) {
        cancelRemaining();
        OrderedWorker.report(failureHandler, cause);
      }
    }
  }

  private void cancelRemaining() {
    assert workersLeft.get() == 0;
    while (true) {
      try {
        backlog.close();
        blocked.close();
        backlog.cancelAll();
        return;
      } catch (OutOfMemoryError e) {
        FullHeap.pause();
      }
    }
  }
}

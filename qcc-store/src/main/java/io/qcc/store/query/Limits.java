package io.qcc.store.query;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What one query may spend, and the signal to stop it. Thread-safe. */
public final class Limits {
  private final long memoryBytes;
  private final long timeoutNanos;
  private final int threads;
  private final BooleanSupplier cancelled;
  private final long startNanos = System.nanoTime();
  private final AtomicLong usedBytes = new AtomicLong();

  public Limits(long memoryBytes, long timeoutNanos, int threads, BooleanSupplier cancelled) {
    this.memoryBytes = memoryBytes;
    this.timeoutNanos = timeoutNanos;
    this.threads = threads;
    this.cancelled = cancelled;
  }

  /** Call for each page, or for as much work. */
  public void check() {
    if (cancelled.getAsBoolean() || Thread.currentThread().isInterrupted()) {
      throw new CancellationException("The query was cancelled");
    } else if (timeoutNanos != Long.MAX_VALUE && System.nanoTime() - startNanos > timeoutNanos) {
      throw new CancellationException("The query timed out");
    }
  }

  boolean hasRoomFor(long bytes) {
    return usedBytes.get() + bytes <= memoryBytes;
  }

  /** Counts memory that is taken, or with a negative number given back. */
  void charge(long bytes) {
    if (usedBytes.addAndGet(bytes) > memoryBytes && bytes > 0) {
      throw new IllegalStateException(
          "The query needs more than its "
              + (memoryBytes >> 10)
              + " KiB of memory: narrow it, or allow more");
    }
  }

  /**
   * Runs numbered tasks on the caller's thread and the common pool's, until all have run or one
   * throws.
   *
   * @return the workers that took part, each of which was confined to one thread
   */
  <W> List<W> share(int tasks, Supplier<W> workers, ObjIntConsumer<W> task) {
    AtomicInteger next = new AtomicInteger();
    AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
    List<W> used = Collections.synchronizedList(new ArrayList<>());
    Runnable loop =
        () -> {
          try {
            W worker = workers.get();
            used.add(worker);
            for (int number = next.getAndIncrement();
                number < tasks;
                number = next.getAndIncrement()) {
              check();
              task.accept(worker, number);
            }
          } catch (RuntimeException | Error e) {
            failure.compareAndSet(null, e);
            next.set(tasks);
          }
        };
    List<Helper> helpers =
        Stream.generate(() -> new Helper(loop))
            .limit(Math.max(0, Math.min(threads, tasks / 2) - 1))
            .toList();
    helpers.forEach(ForkJoinPool.commonPool()::execute);
    loop.run();
    helpers.forEach(Helper::dismiss);
    if (failure.get() instanceof Error error) {
      throw error;
    } else if (failure.get() instanceof RuntimeException exception) {
      throw exception;
    }
    return used;
  }

  /** A busy pool delays no query: a helper that has not started is not waited for. */
  private static final class Helper implements Runnable {
    private final AtomicReference<@Nullable Runnable> work;
    private final CompletableFuture<Boolean> ended = new CompletableFuture<>();

    Helper(Runnable work) {
      this.work = new AtomicReference<>(work);
    }

    @Override
    public void run() {
      Optional.ofNullable(work.getAndSet(null)).ifPresent(Runnable::run);
      ended.complete(true);
    }

    void dismiss() {
      if (work.getAndSet(null) == null) {
        ended.join();
      }
    }
  }
}

package io.qcc.store.exec;

import io.qcc.engine.jvm.Headroom;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.sync.Latch;
import io.qcc.store.vector.Workers;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntConsumer;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Shares a query's work between its own thread and helpers. */
final class MorselScheduler {
  /** Not the common pool, which a long query would take from the application. Idle threads end. */
  private static final Executor HELPERS =
      new ThreadPoolExecutor(
          0,
          Runtime.getRuntime().availableProcessors(),
          1,
          TimeUnit.SECONDS,
          new SynchronousQueue<>(),
          MorselScheduler::newThread,
          new ThreadPoolExecutor.DiscardPolicy());

  private MorselScheduler() {}

  /**
   * Runs numbered tasks on the caller's thread and helpers', until all have run or one throws.
   *
   * @return the workers that took part, each of which was confined to one thread
   */
  static <W> List<W> share(
      QueryBudget budget, int tasks, Supplier<W> workers, ObjIntConsumer<W> task) {
    AtomicInteger next = new AtomicInteger();
    // Every earlier task has started, so the first failure by number is the one of a single thread.
    NavigableMap<Integer, Throwable> failures = new ConcurrentSkipListMap<>();
    List<W> used = Collections.synchronizedList(new ArrayList<>());
    Runnable loop =
        () -> {
          int number = -1;
          try {
            W worker = workers.get();
            used.add(worker);
            for (number = next.getAndIncrement(); number < tasks; number = next.getAndIncrement()) {
              budget.check();
              task.accept(worker, number);
            }
          } catch (RuntimeException | Error e) {
            next.set(tasks);
            failures.put(number, e);
          }
        };
    List<Helper> helpers =
        Stream.generate(() -> new Helper(loop))
            .limit(Math.max(0, Math.min(budget.threads, tasks / 2) - 1))
            .toList();
    if (!helpers.isEmpty()) {
      Headroom.require(Headroom.OPERATION_KILOBYTES); // the pool's locks serve every store
    }
    Runnable onInterrupt = budget::noteInterrupt;
    boolean whole = true;
    try {
      helpers.forEach(HELPERS::execute);
      loop.run();
    } finally {
      next.set(tasks);
      for (int i = 0; i < helpers.size(); i++) {
        whole &= helpers.get(i).dismiss(onInterrupt);
      }
    }
    Throwable failure = failures.isEmpty() ? null : failures.firstEntry().getValue();
    if (failure instanceof Error error) {
      throw error;
    } else if (failure instanceof RuntimeException exception) {
      throw exception;
    } else if (!whole) {
      throw new OutOfMemoryError("A helper of the query could not even note its failure");
    }
    return used;
  }

  /** Returns the same for tasks that keep no state on their threads. */
  static Workers workers(QueryBudget budget) {
    Workers alone = Workers.alone(budget);
    return (tasks, task) -> {
      if (tasks == 1 || budget.threads == 1) {
        alone.share(tasks, task);
      } else {
        share(budget, tasks, () -> task, IntConsumer::accept);
      }
    };
  }

  private static Thread newThread(Runnable work) {
    Thread thread = new Thread(null, work, "qcc-query", 0, false);
    thread.setDaemon(true);
    return thread;
  }

  /** A busy pool delays no query: a helper that has not started is not waited for. */
  private static final class Helper implements Runnable {
    private final AtomicReference<@Nullable Runnable> work;
    private final Latch ended = new Latch();

    Helper(Runnable work) {
      this.work = new AtomicReference<>(work);
    }

    @Override
    public void run() {
      Runnable taken = work.getAndSet(null);
      boolean whole = false;
      try {
        if (taken != null) {
          taken.run();
        }
        whole = true;
      } catch (OutOfMemoryError e) {
        return; // the query's thread throws it
      } finally {
        ended.open(whole);
      }
    }

    /** Returns false if it took tasks, and then neither finished them nor said why. */
    boolean dismiss(Runnable onInterrupt) {
      return work.getAndSet(null) != null || ended.await(onInterrupt);
    }
  }
}

package io.qcc.engine;

import io.qcc.engine.jvm.Headroom;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The ready tasks that have found a transaction from outside their executor in the way. They wait
 * for it with no thread. This is the slow path, and only workers and the sweeper take its lock.
 *
 * <p>For each key, a few tasks are at the <i>front</i>: they wait on their blocker, and keep their
 * places in the queues, so that a stream of blocking transactions cannot starve them. The others
 * leave the queues and stand in line, and each that leaves the front makes the next one ready. So a
 * million readers neither step over each other nor all try again after each writer.
 *
 * <p>A place that no worker comes for would hold others up, so the sweeper gives it up. That is
 * always safe: it is a cancellation, and the order among tasks is kept elsewhere.
 */
final class Stalls {
  private static final int FRONT_PER_KEY = 16;
  private static final int MAX_PLACES = 256;

  private final ReadyTasks ready;
  private final Orphans orphans;
  private final Consumer<Throwable> abandon;
  private final Sweeper sweeper;
  private volatile boolean stopping;

  // Guarded by this.
  private final Map<Long, Line> lines = new HashMap<>();
  private final Set<Stall> fronts = new HashSet<>();
  private final Map<Stall, Protocol> places = new HashMap<>();

  Stalls(
      ReadyTasks ready, Orphans orphans, Consumer<Throwable> abandon, ThreadFactory sweeperThread) {
    this.ready = ready;
    this.orphans = orphans;
    this.abandon = abandon;
    this.sweeper = new Sweeper(sweeperThread, this::sweep);
  }

  /** Takes over the protocol, and makes the task ready again when it is worth another try. */
  synchronized void add(Task task, Protocol protocol, Conflict conflict) {
    Stall former = task.stall;
    if (former != null && former.line.key == conflict.key) {
      fronts.remove(former); // it stays at the front, or the whole line would have to try
      former.line.front--;
    } else {
      leaveFront(task);
    }
    Line line = lines.computeIfAbsent(conflict.key, Line::new);
    if (line.front == FRONT_PER_KEY) {
      protocol.release();
      line.behind.add(task);
      return;
    }
    Stall stall = joinFront(task, line);
    sweeper.request();
    if (places.size() < MAX_PLACES) {
      places.put(stall, protocol);
    } else {
      protocol.release();
    }
    if (stopping || !conflict.claim.tryAddWaiter(stall)) {
      stall.wake();
    }
  }

  /** Returns the place that a stalled task has kept, or null. */
  synchronized @Nullable Protocol takePlace(Stall stall) {
    return places.remove(stall);
  }

  /** Call when a task that may have stalled starts, or is skipped. */
  void onResolved(Task task) {
    if (task.stall != null) {
      synchronized (this) {
        leaveFront(task);
      }
    }
  }

  synchronized void stop() {
    stopping = true;
    fronts.forEach(Stall::wake);
  }

  boolean isStopping() {
    return stopping;
  }

  /** Call once the workers have ended. */
  synchronized void close() {
    sweeper.close();
    places.values().forEach(Protocol::release);
    places.clear();
    fronts.clear();
  }

  private Stall joinFront(Task task, Line line) {
    Stall stall = new Stall(task, line);
    task.stall = stall;
    line.front++;
    fronts.add(stall);
    return stall;
  }

  private void leaveFront(Task task) {
    Stall stall = task.stall;
    if (stall == null) {
      return;
    }
    task.stall = null;
    fronts.remove(stall);
    Line line = stall.line;
    line.front--;
    Task next = line.behind.poll();
    if (next != null) {
      joinFront(next, line).wake();
    } else if (line.front == 0) {
      lines.remove(line.key);
    }
  }

  private synchronized boolean sweep() {
    orphans.release();
    for (Stall stall : List.copyOf(places.keySet())) {
      if (stall.seenWoken) {
        Objects.requireNonNull(places.remove(stall)).release();
      }
      stall.wakeIfCancelled();
      stall.seenWoken = stall.isOver();
    }
    return !fronts.isEmpty();
  }

  private static final class Line {
    final long key;
    final Queue<Task> behind = new ArrayDeque<>(0);
    int front;

    Line(long key) {
      this.key = key;
    }
  }

  /** One stay of a task at the front of a line. */
  final class Stall extends Waiter {
    private final AtomicReference<@Nullable Task> unwoken;
    private final Line line;

    /** By the last sweep. Guarded by the lock. */
    private boolean seenWoken;

    private Stall(Task task, Line line) {
      this.unwoken = new AtomicReference<>(task);
      this.line = line;
    }

    @Override
    boolean isOver() {
      return unwoken.get() == null;
    }

    private void wakeIfCancelled() {
      Task task = unwoken.get();
      TaskFuture<?> future = task == null ? null : task.future();
      if (future != null && future.isSkipped()) {
        wake();
      }
    }

    @Override
    void wake() {
      Headroom.require(Headroom.STEP_KILOBYTES); // once the task is taken, this cannot be repeated
      Task task = unwoken.getAndSet(null);
      if (task != null) {
        try {
          ready.add(task, true);
          ready.wake(1);
        } catch (OutOfMemoryError taskIsLost) {
          abandon.accept(taskIsLost);
        }
      }
    }
  }
}

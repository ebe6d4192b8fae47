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
final class BlockedTasks {
  private static final int FRONT_PER_KEY = 16;
  private static final int MAX_KEPT_CLAIMS = 256;

  private final ReadyTasks ready;
  private final Orphans orphans;
  private final Consumer<Throwable> abandon;
  private final Sweeper sweeper;
  private volatile boolean stopping;

  // Guarded by this.
  private final Map<Long, WaitList> waitLists = new HashMap<>();
  private final Set<TaskWaiter> fronts = new HashSet<>();
  private final Map<TaskWaiter, Protocol> keptClaims = new HashMap<>();

  BlockedTasks(
      ReadyTasks ready, Orphans orphans, Consumer<Throwable> abandon, ThreadFactory sweeperThread) {
    this.ready = ready;
    this.orphans = orphans;
    this.abandon = abandon;
    this.sweeper = new Sweeper(sweeperThread, this::sweep);
  }

  /** Takes over the protocol, and makes the task ready again when it is worth another try. */
  synchronized void add(Task task, Protocol protocol, Conflict conflict) {
    TaskWaiter former = task.waiter;
    if (former != null && former.waitList.key == conflict.key) {
      fronts.remove(former); // it stays at the front, or the whole line would have to try
      former.waitList.front--;
    } else {
      leaveFront(task);
    }
    WaitList waitList = waitLists.computeIfAbsent(conflict.key, WaitList::new);
    if (waitList.front == FRONT_PER_KEY) {
      protocol.release();
      waitList.behind.add(task);
      return;
    }
    TaskWaiter waiter = joinFront(task, waitList);
    sweeper.request();
    if (keptClaims.size() < MAX_KEPT_CLAIMS) {
      keptClaims.put(waiter, protocol);
    } else {
      protocol.release();
    }
    if (stopping || !conflict.claim.tryAddWaiter(waiter)) {
      waiter.wake();
    }
  }

  /** Returns the place that a stalled task has kept, or null. */
  synchronized @Nullable Protocol takeKeptClaim(TaskWaiter waiter) {
    return keptClaims.remove(waiter);
  }

  /** Call when a task that may have stalled starts, or is skipped. */
  void onResolved(Task task) {
    if (task.waiter != null) {
      synchronized (this) {
        leaveFront(task);
      }
    }
  }

  synchronized void stop() {
    stopping = true;
    fronts.forEach(TaskWaiter::wake);
  }

  boolean isStopping() {
    return stopping;
  }

  /** Call once the workers have ended. */
  synchronized void close() {
    sweeper.close();
    keptClaims.values().forEach(Protocol::release);
    keptClaims.clear();
    fronts.clear();
  }

  private TaskWaiter joinFront(Task task, WaitList waitList) {
    TaskWaiter waiter = new TaskWaiter(task, waitList);
    task.waiter = waiter;
    waitList.front++;
    fronts.add(waiter);
    return waiter;
  }

  private void leaveFront(Task task) {
    TaskWaiter waiter = task.waiter;
    if (waiter == null) {
      return;
    }
    task.waiter = null;
    fronts.remove(waiter);
    WaitList waitList = waiter.waitList;
    waitList.front--;
    Task next = waitList.behind.poll();
    if (next != null) {
      joinFront(next, waitList).wake();
    } else if (waitList.front == 0) {
      waitLists.remove(waitList.key);
    }
  }

  private synchronized boolean sweep() {
    orphans.release();
    for (TaskWaiter waiter : List.copyOf(keptClaims.keySet())) {
      if (waiter.seenWoken) {
        Objects.requireNonNull(keptClaims.remove(waiter)).release();
      }
      waiter.wakeIfCancelled();
      waiter.seenWoken = waiter.isOver();
    }
    return !fronts.isEmpty();
  }

  private static final class WaitList {
    final long key;
    final Queue<Task> behind = new ArrayDeque<>(0);
    int front;

    WaitList(long key) {
      this.key = key;
    }
  }

  /** One stay of a task at the front of a line. */
  final class TaskWaiter extends Waiter {
    private final AtomicReference<@Nullable Task> unwoken;
    private final WaitList waitList;

    /** By the last sweep. Guarded by the lock. */
    private boolean seenWoken;

    private TaskWaiter(Task task, WaitList waitList) {
      this.unwoken = new AtomicReference<>(task);
      this.waitList = waitList;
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

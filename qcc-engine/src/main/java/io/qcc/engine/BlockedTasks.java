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
 * for it without occupying a thread. This is the slow path: tasks that are never blocked do not
 * take its lock, and neither do submitters.
 *
 * <p>Each key has a wait list, and a few of its tasks are at the <i>front</i>. Those wait on their
 * blocker, and keep their claims in the queues, so that a stream of blocking transactions cannot
 * starve them. The others release their claims and wait behind, and each task that leaves the front
 * makes the next one ready. So a million blocked readers neither walk over each other's entries,
 * nor all try again after each writer.
 *
 * <p>A kept claim whose task is ready, but which no worker is free to take, would hold others up.
 * So the {@link Sweeper} releases it. That is always safe: to the protocol it is a cancellation,
 * and the order among tasks is kept by the {@link DependencyGraph}.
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

  /**
   * Takes over a task that is blocked by {@code conflict}, with the protocol that holds its claim.
   * The task is made ready again when it is worth another try.
   */
  synchronized void add(Task task, Protocol protocol, Conflict conflict) {
    TaskWaiter former = task.waiter;
    if (former != null && former.waitList.key == conflict.key) {
      // The task is blocked on the same key again, so it rejoins the front below. If the next task
      // moved up instead, the whole list would try in vain, one by one.
      fronts.remove(former);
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

  /**
   * Hands over the protocol with the claim that a blocked task has kept. Returns null if it has
   * kept none.
   */
  synchronized @Nullable Protocol takeKeptClaim(TaskWaiter waiter) {
    return keptClaims.remove(waiter);
  }

  /**
   * Lets the next task move up, if this one was at the front of a wait list. Call it whenever a
   * task starts or is skipped.
   */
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

  /** Releases the kept claims, and stops the sweeper. Call it once the workers have ended. */
  synchronized void close() {
    sweeper.close();
    keptClaims.values().forEach(Protocol::release);
    keptClaims.clear();
    fronts.clear();
  }

  private TaskWaiter joinFront(Task task, WaitList waitList) {
    assert Thread.holdsLock(this);
    TaskWaiter waiter = new TaskWaiter(task, waitList);
    task.waiter = waiter;
    waitList.front++;
    fronts.add(waiter);
    return waiter;
  }

  private void leaveFront(Task task) {
    assert Thread.holdsLock(this);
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

  /**
   * Releases the kept claims that no worker has taken since the last sweep found their tasks woken,
   * and wakes the cancelled tasks that keep one. Returns whether any task is still at a front.
   */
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

  /**
   * The tasks that are blocked on one key: the number at the front, and those that wait behind
   * them.
   */
  private static final class WaitList {
    final long key;
    final Queue<Task> behind = new ArrayDeque<>(0);
    int front;

    WaitList(long key) {
      this.key = key;
    }
  }

  /**
   * The waiter of a task at the front of a wait list. A task gets a new one each time that it is
   * blocked.
   */
  final class TaskWaiter extends Waiter {
    private final AtomicReference<@Nullable Task> unwoken;
    private final WaitList waitList;

    /**
     * Whether the last sweep found it woken already. Guarded by the monitor of the BlockedTasks.
     */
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
      // Overflow now if at all: once the task is taken below, a repeated call could not wake it.
      Headroom.require(Headroom.STEP_KILOBYTES);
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

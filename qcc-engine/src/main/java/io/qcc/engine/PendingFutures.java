package io.qcc.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;

/**
 * The accepted tasks that have a future. If the JVM fails inside the executor, the links between
 * tasks cannot be trusted, and this list is how every future is still found and cancelled. Tasks
 * are added under the submitters' lock.
 */
final class PendingFutures {
  private static final int MIN_PURGE_SIZE = 1024;

  /** The submitters' lock, which is kept here only to assert that it is held. */
  private final ReentrantLock lock;

  /** A task that has ended keeps nothing alive, so it may stay until the next purge. */
  private List<Task> tasks = new ArrayList<>();

  private int purgeSize = MIN_PURGE_SIZE;

  PendingFutures(ReentrantLock lock) {
    this.lock = lock;
  }

  void add(Task task) {
    assert lock.isHeldByCurrentThread();
    if (task.future() == null) {
      return;
    } else if (tasks.size() >= purgeSize) {
      List<Task> live = new ArrayList<>(tasks);
      live.removeIf(Task::isOver);
      tasks = live;
      purgeSize = Math.max(MIN_PURGE_SIZE, 2 * live.size());
    }
    tasks.add(task);
  }

  /**
   * Cancels every future that is not done. It needs no lock, since it is called only once the
   * backlog is closed and no worker is left to add a task. It may be repeated.
   */
  void cancelAll() {
    for (Task task : tasks) {
      TaskFuture<?> future = task.future();
      if (future != null) {
        future.skip();
      }
    }
  }
}

package io.qcc.engine;

import java.util.concurrent.locks.ReentrantLock;
import org.agrona.collections.Long2ObjectHashMap;

/**
 * The order among an executor's tasks, kept outside the scheduler's queues. Adding a task costs a
 * constant time for each key. Guarded by the submitters' lock, in {@link Backlog}.
 *
 * <p>A reader follows the key's last writer. A writer follows the readers since the last writer, or
 * that writer if there are none. So every task follows, directly or not, each earlier one that it
 * conflicts with. Since later tasks may depend on earlier ones only through it, a cancelled task
 * stays in the graph, and is skipped when it becomes ready.
 */
final class DependencyGraph {
  private static final int MIN_PURGE_SIZE = 2048;
  private static final float LOAD_FACTOR = 0.5f;

  /** The submitters' lock, which is kept here only to assert that it is held. */
  private final ReentrantLock lock;

  /** For each key, its last writer, or the group of readers that have come since. */
  private Long2ObjectHashMap<DependencyNode> latest = new Long2ObjectHashMap<>();

  private int purgeSize = MIN_PURGE_SIZE;

  DependencyGraph(ReentrantLock lock) {
    this.lock = lock;
  }

  /**
   * Links a task behind its predecessors, and returns whether it is ready because they have all
   * ended.
   */
  boolean add(Task task) {
    assert lock.isHeldByCurrentThread();
    if (latest.size() >= purgeSize) {
      purge();
    }
    int predecessors = 0;
    for (int i = 0; i < task.keyCount(); i++) {
      long key = task.idAt(i);
      predecessors += (task.isWriteAt(i) ? addWriter(key, task) : addReader(key, task)) ? 1 : 0;
    }
    return task.expect(predecessors);
  }

  private boolean addWriter(long key, Task task) {
    DependencyNode last = latest.put(key, task);
    return last instanceof ReaderGroup readers
        ? readers.closeBefore(task)
        : last instanceof Task writer && writer.tryAddSuccessor(task);
  }

  private boolean addReader(long key, Task task) {
    DependencyNode last = latest.get(key);
    ReaderGroup readers;
    if (last instanceof ReaderGroup open && open.count < Integer.MAX_VALUE) {
      readers = open;
    } else if (last instanceof ReaderGroup) {
      // The group's count would overflow, so this reader is treated as a writer. It then waits
      // needlessly, but the order stays correct.
      return addWriter(key, task);
    } else {
      readers = new ReaderGroup((Task) last);
      latest.put(key, readers);
    }
    readers.count++;
    task.tryAddSuccessor(readers);
    return readers.writer != null && readers.writer.tryAddSuccessor(task);
  }

  /**
   * Forgets the keys whose tasks have all ended. The next purge comes only once the map has at
   * least doubled, so the amortized cost for each key is constant.
   */
  private void purge() {
    Long2ObjectHashMap<DependencyNode> old = latest;
    latest = new Long2ObjectHashMap<>(2 * old.size(), LOAD_FACTOR);
    old.forEachLong(
        (key, last) -> {
          if (!last.isOver()) {
            latest.put(key, last);
          }
        });
    purgeSize = Math.max(Math.max(MIN_PURGE_SIZE, old.size() / 2), 2 * latest.size());
  }
}

package io.qcc.engine;

import org.agrona.collections.Long2ObjectHashMap;

/**
 * Orders tasks outside the queues, at a constant cost for each key. Guarded by the submitters'
 * lock.
 *
 * <p>A reader follows the key's last writer. A writer follows the readers since the last writer, or
 * that writer if there are none. So every task follows, directly or not, each earlier one that it
 * conflicts with. A cancelled task therefore keeps its place, and is skipped in its turn.
 */
final class DependencyGraph {
  private static final int MIN_PURGE_SIZE = 2048;
  private static final float LOAD_FACTOR = 0.5f;

  /** For each key: its last writer, or the readers since. */
  private Long2ObjectHashMap<DependencyNode> latest = new Long2ObjectHashMap<>();

  private int purgeSize = MIN_PURGE_SIZE;

  /** Gives a task its place, and returns whether it is ready. */
  boolean add(Task task) {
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
      // The count would overflow. To wait as a writer does is needless, but correct.
      return addWriter(key, task);
    } else {
      readers = new ReaderGroup((Task) last);
      latest.put(key, readers);
    }
    readers.count++;
    task.tryAddSuccessor(readers);
    return readers.writer != null && readers.writer.tryAddSuccessor(task);
  }

  /** Forgets the keys that nobody is on. The size doubles between purges, which pays for them. */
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

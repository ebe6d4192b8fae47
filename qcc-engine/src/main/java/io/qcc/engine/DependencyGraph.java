package io.qcc.engine;

import io.qcc.api.keys.Mode;
import java.util.concurrent.locks.ReentrantLock;
import org.agrona.collections.Long2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The order among an executor's tasks, kept outside the scheduler's queues. Adding a task costs a
 * constant time for each key. Guarded by the submitters' lock, in {@link Backlog}.
 *
 * <p>The users of a key form a sequence of writers, and of groups that all read it or all
 * accumulate it. A task follows the element before its own. {@link RangeDependencies} orders
 * ranges. So every task follows, directly or not, each earlier one that it conflicts with. Since
 * later tasks may depend on earlier ones only through it, a cancelled task stays in the graph, and
 * is skipped when it becomes ready.
 */
final class DependencyGraph {
  private static final int MIN_PURGE_SIZE = 2048;
  private static final float LOAD_FACTOR = 0.5f;

  /** The submitters' lock, which is kept here only to assert that it is held. */
  private final ReentrantLock lock;

  /** For each key, its last writer, or the group that has come since. */
  private Long2ObjectHashMap<DependencyNode> latest = new Long2ObjectHashMap<>();

  private int purgeSize = MIN_PURGE_SIZE;

  private final RangeDependencies ranges = new RangeDependencies();
  private final ReadyTasks ready;

  DependencyGraph(ReentrantLock lock, ReadyTasks ready) {
    this.lock = lock;
    this.ready = ready;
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
      Mode mode = Mode.ofBits(task.modeBitsAt(i));
      DependencyNode before = mode.isShared() ? addSharer(key, mode, task) : latest.put(key, task);
      predecessors += before != null && before.tryAddSuccessor(task) ? 1 : 0;
    }
    if (task instanceof SpaceTask walking && walking.startWalk(ranges, ready)) {
      predecessors++;
    }
    return task.expect(predecessors);
  }

  /** Adds a task to the key's last group or to a new one, and returns what that group follows. */
  private @Nullable DependencyNode addSharer(long key, Mode mode, Task task) {
    DependencyNode last = latest.get(key);
    TaskGroup group;
    if (last instanceof TaskGroup open && open.mode == mode && open.isOpen()) {
      group = open;
    } else {
      group = new TaskGroup(mode, last);
      latest.put(key, group);
    }
    group.add(task);
    return group.before();
  }

  /**
   * Forgets the keys whose tasks have all ended. The next purge comes only once the map has at
   * least doubled, so the amortized cost for each key is constant.
   */
  private void purge() {
    ranges.purge();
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

package io.qcc.engine;

import io.qcc.api.keys.DeclaredKeys;
import io.qcc.api.keys.KeyDetails;
import io.qcc.api.keys.Mode;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A submitted task, as a node of the {@link DependencyGraph}. Once it has ended, it keeps none of
 * the user's objects alive.
 */
final class Task extends DependencyNode {
  private static final long[] NO_KEYS = {};
  private static final int MODE_BITS = 2;
  private static final int MODES_PER_WORD = Long.SIZE / MODE_BITS;

  /** The keys' ids, and after them the bits of their modes. */
  private long[] keys;

  private final int keyCount;

  /**
   * Null if there are none, and once the task has ended. It is volatile, since a submitter that
   * finds it null adds no edge, and must then acquire the task's writes in this way.
   */
  private volatile @Nullable KeyDetails details;

  /** A Runnable, or a {@link TaskFuture}. */
  private @Nullable Object work;

  /**
   * Its waiter while it is at the front of a wait list, and otherwise null. Written under the
   * monitor of {@link BlockedTasks}. A worker that has polled the task may read it without.
   */
  BlockedTasks.@Nullable TaskWaiter waiter;

  Task(DeclaredKeys declared, Object work) {
    this.work = work;
    this.keyCount = declared.size();
    this.keys = new long[keyCount + (keyCount + MODES_PER_WORD - 1) / MODES_PER_WORD];
    for (int i = 0; i < keyCount; i++) {
      keys[i] = declared.idAt(i);
      keys[keyCount + i / MODES_PER_WORD] |= (long) declared.modeBitsAt(i) << shiftOf(i);
    }
    KeyDetails more = declared.details();
    if (more != KeyDetails.NONE) {
      this.details = more;
    }
  }

  int keyCount() {
    return keyCount;
  }

  long idAt(int index) {
    return keys[index];
  }

  int modeBitsAt(int index) {
    return (int) (keys[keyCount + index / MODES_PER_WORD] >>> shiftOf(index)) & Mode.WRITE.bits();
  }

  void copyKeysTo(DeclaredKeys target) {
    target.removeAll();
    for (int i = 0; i < keyCount; i++) {
      target.put(idAt(i), modeBitsAt(i));
    }
  }

  KeyDetails details() {
    return Objects.requireNonNullElse(details, KeyDetails.NONE);
  }

  @Nullable TaskFuture<?> future() {
    return work instanceof TaskFuture<?> future ? future : null;
  }

  Runnable runnable() {
    return (Runnable) Objects.requireNonNull(work);
  }

  /** Ends the task, and returns how many of its successors have become ready. */
  int end(ReadyTasks ready) {
    assert !isOver();
    keys = NO_KEYS;
    if (details != null) {
      details = null;
    }
    work = null;
    return endAndSignal(ready);
  }

  private static int shiftOf(int index) {
    return index % MODES_PER_WORD * MODE_BITS;
  }
}

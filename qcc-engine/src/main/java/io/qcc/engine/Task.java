package io.qcc.engine;

import io.qcc.api.Keys;
import io.qcc.api.keys.DeclaredKeys;
import io.qcc.api.keys.KeyDetails;
import io.qcc.api.keys.Mode;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A submitted task, as a node of the {@link DependencyGraph}. Once it has ended, it keeps none of
 * the user's objects alive.
 */
sealed class Task extends DependencyNode permits SpaceTask {
  private static final long[] NO_KEYS = {};
  private static final int MODE_BITS = 2;
  private static final int MODES_PER_WORD = Long.SIZE / MODE_BITS;

  /** The keys' ids, and after them the bits of their modes. */
  private long[] keys;

  private final int keyCount;

  private KeyDetails details;

  /** A Runnable, or a {@link TaskFuture}. */
  private @Nullable Object work;

  /**
   * Its waiter while it is at the front of a wait list, and otherwise null. Written under the
   * monitor of {@link BlockedTasks}. A worker that has polled the task may read it without.
   */
  BlockedTasks.@Nullable TaskWaiter waiter;

  Task(DeclaredKeys declared, KeyDetails details, Object work) {
    this.details = details;
    this.work = work;
    this.keyCount = declared.size();
    this.keys = new long[keyCount + (keyCount + MODES_PER_WORD - 1) / MODES_PER_WORD];
    for (int i = 0; i < keyCount; i++) {
      keys[i] = declared.idAt(i);
      keys[keyCount + i / MODES_PER_WORD] |= (long) declared.modeBitsAt(i) << shiftOf(i);
    }
  }

  static Task of(Keys keys, Object work) {
    DeclaredKeys declared = (DeclaredKeys) keys;
    KeyDetails details = declared.details();
    return details.hasSpaces()
        ? new SpaceTask(declared, details, work)
        : new Task(declared, details, work);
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
    return details;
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
    details = KeyDetails.NONE;
    work = null;
    return endAndSignal(ready);
  }

  private static int shiftOf(int index) {
    return index % MODES_PER_WORD * MODE_BITS;
  }
}

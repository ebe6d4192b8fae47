package io.qcc.engine;

import io.qcc.api.Keys;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A submitted task, and the edges to its successors in the {@link DependencyGraph}. Once it has
 * ended, it keeps none of the user's objects alive.
 */
final class Task extends DependencyNode {
  private static final VarHandle SUCCESSORS =
      VarHandles.field(MethodHandles.lookup(), "successors", Edge.class);
  private static final Edge ENDED = new Edge(new ReaderGroup(null));
  private static final long[] NO_KEYS = {};

  /** The keys' ids, and after them a bit for each that is written. */
  private long[] keys;

  private final int keyCount;
  private @Nullable LongFunction<String> labels;

  /** A Runnable, or a {@link TaskFuture}. */
  private @Nullable Object work;

  /**
   * Its waiter while it is at the front of a wait list, and otherwise null. Written under the
   * monitor of {@link BlockedTasks}. A worker that has polled the task may read it without.
   */
  BlockedTasks.@Nullable TaskWaiter waiter;

  /**
   * The edges to its successors, as a stack that submitters push by CAS. The end of the task swaps
   * it for ENDED.
   */
  private volatile @Nullable Edge successors;

  Task(Keys declared, Object work) {
    this.work = work;
    this.keyCount = declared.size();
    this.labels = declared.labels();
    this.keys = new long[keyCount + (keyCount + Long.SIZE - 1) / Long.SIZE];
    for (int i = 0; i < keyCount; i++) {
      keys[i] = declared.idAt(i);
      keys[keyCount + i / Long.SIZE] |= declared.isWriteAt(i) ? 1L << i : 0;
    }
  }

  int keyCount() {
    return keyCount;
  }

  long idAt(int index) {
    return keys[index];
  }

  boolean isWriteAt(int index) {
    return (keys[keyCount + index / Long.SIZE] & 1L << index) != 0;
  }

  void copyKeysTo(Keys target) {
    target.clear();
    for (int i = 0; i < keyCount; i++) {
      target.add(idAt(i), isWriteAt(i));
    }
  }

  @Nullable LongFunction<String> labels() {
    return labels;
  }

  @Nullable TaskFuture<?> future() {
    return work instanceof TaskFuture<?> future ? future : null;
  }

  Runnable runnable() {
    return (Runnable) Objects.requireNonNull(work);
  }

  /**
   * Makes {@code next} a successor, and returns whether it now has one more predecessor to wait
   * for. It has not if this task has ended, or if it is the newest successor already. Call under
   * the submitters' lock.
   */
  boolean tryAddSuccessor(DependencyNode next) {
    Edge newest = successors;
    if (newest == ENDED || (newest != null && newest.target == next)) {
      return false;
    }
    Edge added = new Edge(next);
    added.next = newest;
    // Submitters hold a lock, so only the end of this task can make the CAS fail.
    return SUCCESSORS.compareAndSet(this, newest, added);
  }

  /**
   * Ends the task. The successors that waited only for it become ready, the oldest first, and their
   * number is returned.
   */
  int end(ReadyTasks ready) {
    assert !isOver();
    keys = NO_KEYS;
    labels = null;
    work = null;
    int count = 0;
    Edge edge = reversed((Edge) SUCCESSORS.getAndSet(this, ENDED));
    for (; edge != null; edge = edge.next) {
      Task next = edge.target.onPredecessorEnded();
      if (next != null) {
        ready.add(next, count++ == 0);
      }
    }
    return count;
  }

  @Override
  @Nullable Task onPredecessorEnded() {
    return countDown() ? this : null;
  }

  @Override
  boolean isOver() {
    return successors == ENDED;
  }

  private static @Nullable Edge reversed(@Nullable Edge newest) {
    Edge reversed = null;
    Edge rest = newest;
    while (rest != null) {
      Edge moved = rest;
      rest = moved.next;
      moved.next = reversed;
      reversed = moved;
    }
    return reversed;
  }

  private static final class Edge {
    final DependencyNode target;
    @Nullable Edge next;

    Edge(DependencyNode target) {
      this.target = target;
    }
  }
}

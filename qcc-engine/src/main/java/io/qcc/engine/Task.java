package io.qcc.engine;

import io.qcc.api.Keys;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** A submitted task, and those that follow it. Once it has ended it keeps nothing alive. */
final class Task extends Dependent {
  private static final VarHandle FOLLOWERS =
      Handles.field(MethodHandles.lookup(), "followers", Follower.class);
  private static final Follower ENDED = new Follower(new Readers(null));
  private static final long[] NO_KEYS = {};

  /** The keys' ids, and after them a bit for each that is written. */
  private long[] keys;

  private final int keyCount;
  private @Nullable LongFunction<String> labels;

  /** A Runnable, or a {@link TaskFuture}. */
  private @Nullable Object work;

  /** Set while it is at the front of a line. Passed between workers with the task. */
  Stalls.@Nullable Stall stall;

  /** A stack that submitters push by CAS, and that the end of the task swaps for ENDED. */
  private volatile @Nullable Follower followers;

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

  long idAt(int position) {
    return keys[position];
  }

  boolean isWriteAt(int position) {
    return (keys[keyCount + position / Long.SIZE] & 1L << position) != 0;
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

  /** Returns whether {@code next} has one more end to wait for. Call under the submitters' lock. */
  boolean tryAddFollower(Dependent next) {
    Follower newest = followers;
    if (newest == ENDED || (newest != null && newest.dependent == next)) {
      return false;
    }
    Follower added = new Follower(next);
    added.link = newest;
    return FOLLOWERS.compareAndSet(this, newest, added); // only the end can make it fail
  }

  /** Makes ready those who waited only for this, the oldest first, and returns their number. */
  int end(ReadyTasks ready) {
    keys = NO_KEYS;
    labels = null;
    work = null;
    int count = 0;
    Follower follower = reversed((Follower) FOLLOWERS.getAndSet(this, ENDED));
    for (; follower != null; follower = follower.link) {
      Task next = follower.dependent.onPredecessorEnded();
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
    return followers == ENDED;
  }

  private static @Nullable Follower reversed(@Nullable Follower newest) {
    Follower reversed = null;
    Follower rest = newest;
    while (rest != null) {
      Follower moved = rest;
      rest = moved.link;
      moved.link = reversed;
      reversed = moved;
    }
    return reversed;
  }

  private static final class Follower {
    final Dependent dependent;
    @Nullable Follower link;

    Follower(Dependent dependent) {
      this.dependent = dependent;
    }
  }
}

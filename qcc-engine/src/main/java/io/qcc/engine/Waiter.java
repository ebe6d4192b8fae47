package io.qcc.engine;

import org.jspecify.annotations.Nullable;

/**
 * A node in the stack of those who wait for a claim. As in a queue, nodes are added only at the top
 * and only those that are over for good are unlinked, so a racing or stale unlink loses nobody.
 */
abstract class Waiter {
  /** How many waiters from the top one that gives up looks at, and the fewest between sweeps. */
  private static final int NEAR_THE_TOP = 16;

  /**
   * The next older waiter. Set before the push; afterwards any thread may move it past waiters that
   * are over.
   */
  private volatile @Nullable Waiter next;

  /**
   * How many more waiters may be pushed on this one before the stack is swept. It has no ordering,
   * since a stale value only moves a sweep.
   */
  private int credit;

  /** The next newer waiter, while {@link #wakeAll} runs. Confined to the releasing thread. */
  private @Nullable Waiter newer;

  /** Whether it needs no waking any more, and so may be unlinked. Never turns false again. */
  abstract boolean isOver();

  /**
   * Runs on the releasing thread, so it must not block. It may be repeated, and is if that thread
   * runs out of stack.
   */
  abstract void wake();

  /** Prepares to be pushed on {@code newest}, and first sweeps a stack that may have doubled. */
  final void linkTo(@Nullable Waiter newest) {
    Waiter older = firstLive(newest);
    if (older != null && older.credit <= 0) {
      int live = older.unlinkOver(Integer.MAX_VALUE);
      // Each gets new credit, since any of them may become the top.
      for (Waiter at = older; at != null; at = at.next) {
        at.credit = Math.max(NEAR_THE_TOP, live--);
      }
    }
    credit = older == null ? NEAR_THE_TOP : older.credit - 1;
    next = older;
  }

  /**
   * Returns the newest waiter that is not over, or null, and unlinks those near it that are over.
   */
  static @Nullable Waiter tidy(Waiter newest) {
    Waiter first = firstLive(newest);
    if (first != null) {
      first.unlinkOver(NEAR_THE_TOP);
    }
    return first;
  }

  /**
   * Wakes the oldest first. They then tend to end in that order, and one who is behind them all,
   * and waits for the newest, is woken once.
   */
  static void wakeAll(Waiter newest) {
    Waiter oldest = null;
    for (Waiter waiter = newest; waiter != null; waiter = waiter.next) {
      waiter.newer = oldest;
      oldest = waiter;
    }
    for (Waiter waiter = oldest; waiter != null; waiter = waiter.newer) {
      waiter.wake();
    }
  }

  /**
   * Unlinks those that are over behind up to {@code limit} waiters, and returns how many it met.
   */
  private int unlinkOver(int limit) {
    int met = 0;
    for (Waiter at = this; at != null && met < limit; met++) {
      Waiter linked = at.next;
      Waiter live = firstLive(linked);
      if (live != linked) {
        at.next = live;
      }
      at = live;
    }
    return met;
  }

  private static @Nullable Waiter firstLive(@Nullable Waiter waiter) {
    Waiter live = waiter;
    while (live != null && live.isOver()) {
      live = live.next;
    }
    return live;
  }
}

package io.qcc.engine;

import org.jspecify.annotations.Nullable;

/**
 * A node in the stack of those who wait for a claim. As in a queue, nodes are added only at the top
 * and only those that are over for good are unlinked, so a racing or stale unlink loses nobody.
 */
abstract class Waiter {
  /**
   * The next older waiter. Set before the push; afterwards any thread may move it past waiters that
   * are over.
   */
  private volatile @Nullable Waiter next;

  /** Whether it has been woken or has given up. Never turns false again. */
  abstract boolean isOver();

  /**
   * Runs on the releasing thread, so it must not block. It may be repeated, and is if that thread
   * runs out of stack.
   */
  abstract void wake();

  final void linkTo(@Nullable Waiter older) {
    next = older;
  }

  /**
   * Returns the newest waiter that is not over, or null, and unlinks the older ones that are over.
   */
  static @Nullable Waiter unlinkOver(Waiter newest) {
    Waiter first = firstLive(newest);
    Waiter at = first;
    while (at != null) {
      Waiter linked = at.next;
      Waiter live = firstLive(linked);
      if (live != linked) {
        at.next = live;
      }
      at = live;
    }
    return first;
  }

  static void wakeAll(Waiter newest) {
    for (Waiter waiter = newest; waiter != null; waiter = waiter.next) {
      waiter.wake();
    }
  }

  private static @Nullable Waiter firstLive(@Nullable Waiter waiter) {
    Waiter live = waiter;
    while (live != null && live.isOver()) {
      live = live.next;
    }
    return live;
  }
}

package io.qcc.engine;

import org.jspecify.annotations.Nullable;

/**
 * The claims whose threads ran out of stack or heap while they released them. Any other thread
 * finishes that, so that neither keys nor wake-ups are lost.
 *
 * <p>Such a thread can make no further call, and so can wake nobody. It links its protocol here
 * with a monitor and two assignments, which need no stack, and other threads check this list: when
 * they start a transaction, at each conflict, and now and then while they are parked.
 *
 * <p>The monitor hands the protocol over. Its owner calls {@link #release} before it uses the
 * protocol again, and so either finishes the release itself, or sees that it is finished.
 */
final class Orphans extends Padded {
  static final long CHECK_NANOS = 1_000_000_000;

  /** The top of a stack, linked by {@link Protocol#nextOrphan}. Written under this lock. */
  volatile @Nullable Protocol newest;

  /** Finishes the release of every orphan. If it throws, the unfinished ones stay on the list. */
  void release() {
    if (newest != null) {
      releaseAll();
    }
  }

  private synchronized void releaseAll() {
    for (Protocol orphan = newest; orphan != null; orphan = newest) {
      orphan.release();
      Protocol next = orphan.nextOrphan;
      orphan.nextOrphan = null;
      newest = next;
    }
  }
}

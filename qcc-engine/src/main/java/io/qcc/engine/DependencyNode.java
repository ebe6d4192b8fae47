package io.qcc.engine;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * A node of the {@link DependencyGraph}: a task, or a group of readers, that waits for a number of
 * predecessors to end.
 *
 * <p>Each predecessor subtracts one from {@code pending} when it ends, and the submitter adds their
 * number once it knows it. The count cannot be positive until then, so exactly one of these updates
 * brings it to zero. The thread that makes that update has acquired all that the others wrote.
 */
abstract class DependencyNode {
  private static final VarHandle PENDING =
      VarHandles.field(MethodHandles.lookup(), "pending", int.class);

  @SuppressWarnings("UnusedVariable") // written through PENDING
  private volatile int pending;

  /**
   * Sets the number of predecessors, and returns whether they have all ended already. Call it only
   * once.
   */
  final boolean expect(int count) {
    return count == 0 || (int) PENDING.getAndAdd(this, count) + count == 0;
  }

  /** Counts the end of one predecessor, and returns whether that was the last one. */
  final boolean countDown() {
    return (int) PENDING.getAndAdd(this, -1) == 1;
  }

  /** Returns how many predecessors have ended. It is valid only before {@link #expect}. */
  final int endedSoFar() {
    return -pending;
  }

  /**
   * Counts the end of one predecessor, and returns the task that has become ready by it, or null.
   */
  abstract @Nullable Task onPredecessorEnded();

  /**
   * Whether its tasks have all ended, so that no later task need wait for it. Call under the
   * submitters' lock.
   */
  abstract boolean isOver();
}

package io.qcc.engine;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * Something that must follow a number of tasks.
 *
 * <p>Each of those subtracts one when it ends, and the submitter adds their number once it knows
 * it. The count is negative until then, so exactly one of them brings it to zero, and that one has
 * acquired all that the others wrote.
 */
abstract class DependencyNode {
  private static final VarHandle PENDING =
      VarHandles.field(MethodHandles.lookup(), "pending", int.class);

  @SuppressWarnings("UnusedVariable") // written through PENDING
  private volatile int pending;

  /** Returns whether all of that many have ended already. Call it once. */
  final boolean expect(int count) {
    return count == 0 || (int) PENDING.getAndAdd(this, count) + count == 0;
  }

  /** Returns whether that was the last. */
  final boolean countDown() {
    return (int) PENDING.getAndAdd(this, -1) == 1;
  }

  /** Before {@link #expect}: how many have ended. */
  final int endedSoFar() {
    return -pending;
  }

  /** Notes that a task ahead has ended, and returns the task that is ready because of it. */
  abstract @Nullable Task onPredecessorEnded();

  /** Whether nothing submitted from now on need wait for it. Call under the submitters' lock. */
  abstract boolean isOver();
}

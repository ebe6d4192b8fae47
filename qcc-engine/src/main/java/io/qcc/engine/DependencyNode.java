package io.qcc.engine;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * A node of the {@link DependencyGraph}: a task, or a group of tasks. It waits for a number of
 * predecessors to end, and has edges to its successors.
 *
 * <p>Each predecessor subtracts one from {@code pending} when it ends, and the submitter adds their
 * number once it knows it. The count cannot be positive until then, so exactly one of these updates
 * brings it to zero. The thread that makes that update has acquired all that the others wrote.
 */
abstract sealed class DependencyNode permits Task, TaskGroup {
  private static final MethodHandles.Lookup LOOKUP = MethodHandles.lookup();
  private static final VarHandle PENDING = VarHandles.field(LOOKUP, "pending", int.class);
  private static final VarHandle SUCCESSORS = VarHandles.field(LOOKUP, "successors", Object.class);
  private static final Object ENDED = new Object();

  @SuppressWarnings("UnusedVariable") // written through PENDING
  private volatile int pending;

  /**
   * The edges to its successors, as a stack that submitters push by CAS. The end of the node swaps
   * it for ENDED.
   */
  private volatile @Nullable Object successors;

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
   * Whether its tasks have all ended, so that no later task need wait for it. Call under the
   * submitters' lock.
   */
  boolean isOver() {
    return successors == ENDED;
  }

  /**
   * Makes {@code next} a successor, and returns whether it now has one more predecessor to wait
   * for. It has not if this node has ended, or if it is the newest successor already. Call under
   * the submitters' lock.
   */
  boolean tryAddSuccessor(DependencyNode next) {
    Object newest = successors;
    if (newest == ENDED || (newest instanceof Edge edge && edge.target == next)) {
      return false;
    }
    // Submitters hold a lock, so only the end of this node can make the CAS fail.
    return SUCCESSORS.compareAndSet(this, newest, new Edge(next, (Edge) newest));
  }

  /** Ends a node that has no successor yet. */
  final void endAlone() {
    assert successors == null;
    successors = ENDED;
  }

  /**
   * Ends this node, and each group that waited only for it. The tasks that now wait for nothing
   * become ready, the oldest first, and their number is returned.
   */
  final int endAndSignal(ReadyTasks ready) {
    int count = 0;
    Edge rest = takeEdges(null);
    while (rest != null) {
      DependencyNode target = rest.target;
      rest = rest.next;
      if (target.countDown()) {
        if (target instanceof Task task) {
          ready.add(task, count++ == 0);
        } else {
          rest = target.takeEdges(rest);
        }
      }
    }
    return count;
  }

  /** Marks the node as ended, and returns its edges, the oldest first, in front of {@code rest}. */
  private @Nullable Edge takeEdges(@Nullable Edge rest) {
    Edge taken = rest;
    Edge newest = (Edge) SUCCESSORS.getAndSet(this, ENDED);
    while (newest != null) {
      Edge moved = newest;
      newest = moved.next;
      moved.next = taken;
      taken = moved;
    }
    return taken;
  }

  private static final class Edge {
    final DependencyNode target;
    @Nullable Edge next;

    Edge(DependencyNode target, @Nullable Edge next) {
      this.target = target;
      this.next = next;
    }
  }
}

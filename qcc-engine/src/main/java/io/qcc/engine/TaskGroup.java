package io.qcc.engine;

import io.qcc.api.keys.Mode;
import org.jspecify.annotations.Nullable;

/**
 * The tasks that read a key, or accumulate it, between two that do otherwise. A successor depends
 * on them as on one. So nobody has to keep a list of them, and a group that follows a group needs
 * one edge for each member. A group is open to members until it gets its first successor, and then
 * ends with its last member. Its fields are guarded by the submitters' lock.
 */
final class TaskGroup extends DependencyNode {
  /** How its members use their key. */
  final Mode mode;

  /** What all its members follow on their key, if anything. Null once it is closed. */
  private @Nullable DependencyNode before;

  private int members;
  private boolean closed;

  TaskGroup(Mode mode, @Nullable DependencyNode before) {
    this.mode = mode;
    this.before = before;
  }

  /** Whether a member can be added. It cannot if their count would overflow. */
  boolean isOpen() {
    return !closed && members < Integer.MAX_VALUE;
  }

  @Nullable DependencyNode before() {
    return before;
  }

  void add(Task member) {
    assert isOpen();
    if (member.tryAddSuccessor(this)) {
      members++;
    }
  }

  @Override
  boolean tryAddSuccessor(DependencyNode next) {
    if (!closed) {
      closed = true;
      // Otherwise a key that is read and accumulated in turns would keep all its groups alive.
      before = null;
      if (expect(members)) {
        endAlone();
      }
    }
    return super.tryAddSuccessor(next);
  }

  @Override
  boolean isOver() {
    return closed ? super.isOver() : endedSoFar() == members;
  }
}

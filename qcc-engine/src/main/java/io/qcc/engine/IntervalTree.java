package io.qcc.engine;

import io.qcc.api.keys.Mode;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * The intervals of one key space that an executor's tasks use in one mode. Guarded by the
 * submitters' lock.
 *
 * <p>It is a treap, ordered by start and end, in which each node knows the bounds of its subtree. A
 * task that overlaps every interval of a subtree depends on one {@link TaskGroup} that stands for
 * them all. The group is kept until the subtree changes, so many wide ranges over many narrow ones
 * need a logarithmic number of edges each, and no task waits for one that it does not overlap.
 */
final class IntervalTree {
  private final Mode mode;
  private @Nullable Node root;
  private int size;

  IntervalTree(Mode mode) {
    this.mode = mode;
  }

  /** Returns the number of distinct intervals. */
  int size() {
    return size;
  }

  /** Adds a task, which must come after all that were added before. */
  void add(long first, long last, Task task) {
    root = add(root, first, last, task);
  }

  /**
   * Makes a task follow all that overlap an interval, and returns how many predecessors that gave
   * it.
   */
  int addEdgesTo(Task task, long first, long last) {
    return addEdges(root, task, first, last);
  }

  /** Forgets the intervals whose tasks have all ended. */
  void purge() {
    size = 0;
    root = purged(root);
  }

  private Node add(@Nullable Node node, long first, long last, Task task) {
    if (node == null) {
      size++;
      return new Node(first, last, task).update();
    }
    int order =
        first != node.first ? Long.compare(first, node.first) : Long.compare(last, node.last);
    if (order == 0) {
      node.users = with(node.users, task);
    } else if (order < 0) {
      Node left = add(node.left, first, last, task);
      node.left = left;
      if (left.priority > node.priority) {
        node.left = left.right;
        left.right = node.update();
        return left.update();
      }
    } else {
      Node right = add(node.right, first, last, task);
      node.right = right;
      if (right.priority > node.priority) {
        node.right = right.left;
        right.left = node.update();
        return right.update();
      }
    }
    return node.update();
  }

  /** Returns what stands for the earlier users of one interval, and one more. */
  private DependencyNode with(DependencyNode users, Task task) {
    if (!mode.isShared() || users.isOver()) {
      // A writer follows the earlier writers of its interval, so it stands for them too.
      return task;
    } else if (users instanceof TaskGroup group && group.isOpen()) {
      group.add(task);
      return group;
    }
    TaskGroup group = new TaskGroup(mode, null);
    group.add(users);
    group.add(task);
    return group;
  }

  private int addEdges(@Nullable Node node, Task task, long first, long last) {
    if (node == null || node.highestLast < first || node.lowestFirst > last) {
      return 0;
    } else if (node.lowestLast >= first && node.highestFirst <= last) {
      return whole(node).tryAddSuccessor(task) ? 1 : 0;
    }
    boolean follows = node.last >= first && node.first <= last && node.users.tryAddSuccessor(task);
    return (follows ? 1 : 0)
        + addEdges(node.left, task, first, last)
        + addEdges(node.right, task, first, last);
  }

  /** Returns what ends once all the tasks of a subtree have. */
  private DependencyNode whole(Node node) {
    if (node.left == null && node.right == null) {
      return node.users;
    }
    TaskGroup group = node.whole;
    if (group == null) {
      group = new TaskGroup(mode, null);
      group.add(node.users);
      group.add(node.left == null ? null : whole(node.left));
      group.add(node.right == null ? null : whole(node.right));
      node.whole = group;
    }
    return group;
  }

  private @Nullable Node purged(@Nullable Node node) {
    if (node == null) {
      return null;
    }
    node.left = purged(node.left);
    node.right = purged(node.right);
    if (node.users.isOver()) {
      return joined(node.left, node.right);
    }
    size++;
    return node.update();
  }

  /** Joins two treaps, of which the left one has the lower intervals. */
  private static @Nullable Node joined(@Nullable Node left, @Nullable Node right) {
    if (left == null || right == null) {
      return left == null ? right : left;
    } else if (left.priority > right.priority) {
      left.right = joined(left.right, right);
      return left.update();
    }
    right.left = joined(left, right.left);
    return right.update();
  }

  private static final class Node {
    final long first;
    final long last;
    final int priority = ThreadLocalRandom.current().nextInt();

    /** What ends once all the tasks on this very interval have. */
    DependencyNode users;

    @Nullable Node left;
    @Nullable Node right;

    // These five describe the subtree. The group is null until a task needs it.
    long lowestFirst;
    long highestFirst;
    long lowestLast;
    long highestLast;
    @Nullable TaskGroup whole;

    Node(long first, long last, Task task) {
      this.first = first;
      this.last = last;
      this.users = task;
    }

    /** Describes the subtree anew, after it has changed. */
    Node update() {
      whole = null;
      lowestFirst = left == null ? first : left.lowestFirst;
      highestFirst = right == null ? first : right.highestFirst;
      lowestLast = last;
      highestLast = last;
      include(left);
      include(right);
      return this;
    }

    private void include(@Nullable Node child) {
      if (child != null) {
        lowestLast = Math.min(lowestLast, child.lowestLast);
        highestLast = Math.max(highestLast, child.highestLast);
      }
    }
  }
}

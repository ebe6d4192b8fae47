package io.qcc.engine;

import io.qcc.api.keys.KeyDetails;
import io.qcc.api.keys.Mode;
import io.qcc.api.keys.Range;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The part of the {@link DependencyGraph} in which ranges follow ranges and single keys, and single
 * keys follow ranges. Guarded by the submitters' lock.
 *
 * <p>The single keys of spaces are indexed only when a range comes, so that an executor that sees
 * no range pays for no tree.
 */
final class RangeDependencies {
  private static final int MIN_PURGE_SIZE = 1024;

  private final Index ranges = new Index();
  private final Index keys = new Index();

  /** The tasks with single keys of spaces that have come since the last range, the oldest first. */
  private final List<Task> unindexed = new ArrayList<>();

  private int purgeSize = MIN_PURGE_SIZE;

  /**
   * Links a task behind those that it conflicts with here, and returns how many edges that took.
   */
  int add(Task task, KeyDetails details) {
    if (ranges.size + keys.size + unindexed.size() >= purgeSize) {
      purge();
    }
    int predecessors = 0;
    if (details.keyStripes() != 0 && ranges.size > 0) {
      predecessors += ranges.addEdgesTo(task, details.keysAsRanges());
    }
    if (details.rangeStripes() != 0) {
      for (Task earlier : unindexed) {
        keys.add(earlier, earlier.details().keysAsRanges());
      }
      unindexed.clear();
      predecessors += keys.addEdgesTo(task, details.ranges());
      predecessors += ranges.addEdgesTo(task, details.ranges());
      // This comes last, so that the task cannot follow itself.
      ranges.add(task, details.ranges());
    }
    if (details.keyStripes() != 0) {
      unindexed.add(task);
    }
    return predecessors;
  }

  /** Forgets what has ended. The next purge comes once the size has doubled. */
  private void purge() {
    unindexed.removeIf(Task::isOver);
    ranges.purge();
    keys.purge();
    purgeSize = Math.max(MIN_PURGE_SIZE, 2 * (ranges.size + keys.size + unindexed.size()));
  }

  /** A tree for each space and mode that is in use. */
  private static final class Index {
    private final Map<Long, Map<Mode, IntervalTree>> spaces = new HashMap<>();
    int size;

    void add(Task task, List<Range> used) {
      for (Range range : used) {
        IntervalTree tree =
            spaces
                .computeIfAbsent(range.space().fingerprint(), unused -> new EnumMap<>(Mode.class))
                .computeIfAbsent(range.mode(), IntervalTree::new);
        size -= tree.size();
        tree.add(range.first(), range.last(), task);
        size += tree.size();
      }
    }

    int addEdgesTo(Task task, List<Range> wanted) {
      int edges = 0;
      for (Range range : wanted) {
        for (var byMode : spaces.getOrDefault(range.space().fingerprint(), Map.of()).entrySet()) {
          if (byMode.getKey().conflictsWith(range.mode())) {
            edges += byMode.getValue().addEdgesTo(task, range.first(), range.last());
          }
        }
      }
      return edges;
    }

    void purge() {
      size = 0;
      for (Map<Mode, IntervalTree> trees : spaces.values()) {
        for (IntervalTree tree : trees.values()) {
          tree.purge();
          size += tree.size();
        }
        trees.values().removeIf(tree -> tree.size() == 0);
      }
      spaces.values().removeIf(Map::isEmpty);
    }
  }
}

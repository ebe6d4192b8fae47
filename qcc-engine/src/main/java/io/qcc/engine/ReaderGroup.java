package io.qcc.engine;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The tasks that read a key between two of its writers. The second writer depends on the group as
 * on one predecessor, so nobody has to keep a list of the readers.
 */
final class ReaderGroup extends DependencyNode {
  /** The writer that all these readers follow, or null if there is none. */
  final @Nullable Task writer;

  /** The number of readers in the group. Guarded by the submitters' lock. */
  int count;

  /** The writer that follows the group. It is set before {@link #expect}, which publishes it. */
  private @Nullable Task nextWriter;

  ReaderGroup(@Nullable Task writer) {
    this.writer = writer;
  }

  /**
   * Closes the group to further readers, and returns whether the writer {@code next} has to wait
   * for any of them.
   */
  boolean closeBefore(Task next) {
    nextWriter = next;
    return !expect(count);
  }

  @Override
  @Nullable Task onPredecessorEnded() {
    return countDown() ? Objects.requireNonNull(nextWriter).onPredecessorEnded() : null;
  }

  @Override
  boolean isOver() {
    return endedSoFar() == count;
  }
}

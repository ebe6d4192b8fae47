package io.qcc.engine;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The tasks that read a key between two writers. The second writer follows them as one. */
final class ReaderGroup extends DependencyNode {
  /** The writer that they all follow. */
  final @Nullable Task writer;

  /** Guarded by the submitters' lock. */
  int count;

  /** Set before {@link #expect}, which publishes it. */
  private @Nullable Task nextWriter;

  ReaderGroup(@Nullable Task writer) {
    this.writer = writer;
  }

  /** Takes no more readers. Returns whether {@code next} has to wait for any. */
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

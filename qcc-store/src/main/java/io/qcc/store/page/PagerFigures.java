package io.qcc.store.page;

import io.qcc.store.metrics.Stopwatch;

/** What a {@link Pager} holds, at about one moment. Immutable. */
public final class PagerFigures {
  public final long cachedBytes;

  /** It is 0 if no page is ever evicted. */
  public final long budgetBytes;

  public final int snapshots;
  public final long oldestSnapshotNanos;
  public final Stopwatch.Reading pauses;

  PagerFigures(BufferPool bufferPool, PinList pins, CommitBarrier barrier) {
    this.cachedBytes = bufferPool.bytes();
    this.budgetBytes = bufferPool.budget();
    this.snapshots = pins.snapshots();
    this.oldestSnapshotNanos = pins.oldestSnapshotNanos();
    this.pauses = barrier.pauses.read();
  }
}

package io.qcc.store.core;

import io.qcc.store.page.Pager;
import io.qcc.store.sync.Latch;
import io.qcc.store.table.StoreVersion;
import java.util.concurrent.atomic.AtomicInteger;

/** An image whose pages are kept until it is closed. Thread-safe. */
public final class PinnedSnapshot implements AutoCloseable {
  public final StoreVersion image;
  public final Pager pager;
  final long generation;

  /** Opens when all that the image shows has been flushed. */
  public final Latch durable;

  private final AtomicInteger users = new AtomicInteger(1);

  PinnedSnapshot(StoreVersion image, Pager pager, long generation, Latch durable) {
    this.image = image;
    this.pager = pager;
    this.generation = generation;
    this.durable = durable;
  }

  /** Returns this, which must then be closed once more. */
  public PinnedSnapshot retain() {
    if (users.getAndUpdate(count -> count == 0 ? 0 : count + 1) == 0) {
      throw new IllegalStateException("The snapshot is closed");
    }
    return this;
  }

  public boolean isAfter(PinnedSnapshot other) {
    return generation > other.generation;
  }

  @Override
  public void close() {
    if (users.decrementAndGet() == 0) {
      pager.closeCut(generation);
    }
  }
}

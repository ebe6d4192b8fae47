package io.qcc.store.page;

import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Limits the overflow pages that come into memory while it is over the budget. Thread-safe.
 *
 * <p>One page may refer to hundreds of megabytes, and its reader may be inside a guard, where the
 * buffer pool cannot evict. But overflow pages are immutable, so they can be evicted anywhere. Each
 * that arrives beyond the budget therefore pushes out earlier such arrivals.
 */
final class Overdraft {
  /** Enough for the readers of some thirty columns to keep the page that each is reading. */
  private static final long MAX_BYTES = 2 << 20;

  private final Pager pager;

  // Guarded by this.
  private final Deque<Arrival> arrivals = new ArrayDeque<>(128);
  private long bytes;

  Overdraft(Pager pager) {
    this.pager = pager;
  }

  /** Notes a page that has just been made or read. The caller holds no overflow page's lock. */
  void add(Page page, long size) {
    if (pager.bufferPool.isOverBudget()) {
      for (Page oldest = takeExcess(); oldest != null; oldest = takeExcess()) {
        pager.evictEarly(oldest);
      }
      note(new Arrival(page, size));
    }
  }

  private synchronized void note(Arrival arrival) {
    arrivals.addLast(arrival);
    bytes += arrival.size;
  }

  private synchronized @Nullable Page takeExcess() {
    Arrival oldest = bytes > MAX_BYTES ? arrivals.pollFirst() : null;
    if (oldest == null) {
      return null;
    }
    bytes -= oldest.size;
    return oldest.page;
  }

  private record Arrival(Page page, long size) {}
}

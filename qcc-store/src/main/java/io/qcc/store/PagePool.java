package io.qcc.store;

import io.qcc.epoch.EpochDomain;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;

/** Recycles pages' arrays. An array comes back only when no reader can still be looking at it. */
final class PagePool {
  private static final int MAX_IDLE_PAGES = 256;

  private final EpochDomain readers;
  private final Queue<long[]> idle = new ArrayBlockingQueue<>(MAX_IDLE_PAGES);

  PagePool(EpochDomain readers) {
    this.readers = readers;
  }

  /** Returns a page with any content. */
  Page take() {
    long[] cells = idle.poll();
    return new Page(cells == null ? new long[Page.CELLS] : cells);
  }

  /** Drops one holder of a page. */
  void release(Page page) {
    if (page.holders.decrementAndGet() == 0) {
      readers.defer(() -> idle.offer(page.cells));
    }
  }

  int idlePages() {
    return idle.size();
  }
}

package io.qcc.store.page;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Counts the bytes of the pages in memory, and chooses which pages to evict. A new page joins the
 * probation queue, and is among the first to go unless a look-up touches it. A touched page moves
 * to the proven queue, where the clock algorithm spares it for as long as it is touched again
 * between two visits.
 *
 * <p>The queues are linked through their pages, and only {@link #place} changes their members. It
 * allocates nothing, and calls nothing once it has begun to change them, so no full heap or stack
 * can leave the counts wrong.
 */
final class BufferPool {
  /** A page that has grown beyond this has long values, which eviction will move out of it. */
  private static final long MAX_FILLING_BYTES = 512 << 10;

  final long budget;

  // Guarded by this.
  private final Queue probation = new Queue();
  private final Queue proven = new Queue();
  private int pages;

  /** The counted bytes of both queues. It is written under this object's lock. */
  private volatile long bytes;

  /** Takes the budget in bytes. With {@link Long#MAX_VALUE}, it counts no page and evicts none. */
  BufferPool(long budget) {
    this.budget = budget;
  }

  long bytes() {
    return bytes;
  }

  /** Returns the budget, or 0 if there is none. */
  long budget() {
    return budget == Long.MAX_VALUE ? 0 : budget;
  }

  boolean isOverBudget() {
    return bytes > budget;
  }

  /** Starts to count a page with a size in bytes, or changes the size of one that is counted. */
  void put(Page page, long size) {
    if (budget != Long.MAX_VALUE) {
      resize(page, size, Long.MAX_VALUE);
    }
  }

  /**
   * Counts the bytes of an object that was written to a page. A fairly large page stays in memory,
   * outside the budget, for as long as it is the one that its column is filling. Otherwise the
   * whole page would be evicted and read back for each string that is added to it.
   */
  void grow(Page page, long more, Filling column) {
    if (budget != Long.MAX_VALUE) {
      fill(page, more, column);
    }
  }

  synchronized void remove(Page page) {
    place(page, null, 0, 0);
  }

  /** Returns the next page to evict, or null once an eighth of the budget is free. */
  synchronized @Nullable Page victim() {
    for (int chances = pages - 1; chances >= -pages && bytes > budget - budget / 8; chances--) {
      // A scan needs some room, or it would lose each page before it has read it.
      boolean fromProbation = proven.oldest == null || probation.bytes > budget / 8;
      Page page = Objects.requireNonNull((fromProbation ? probation : proven).oldest);
      boolean filling = page.uncountedBytes > 0;
      if (!filling && (!page.used || chances < 0)) {
        return page;
      }
      page.used = false;
      if (page == proven.oldest) {
        proven.oldest = page.newer;
      } else {
        place(page, proven, page.countedBytes, page.uncountedBytes);
      }
    }
    return null;
  }

  private synchronized void fill(Page page, long more, Filling column) {
    Page previous = column.page;
    if (previous != null && previous != page && previous.uncountedBytes > 0) {
      resize(previous, previous.countedBytes + previous.uncountedBytes, Long.MAX_VALUE);
    }
    column.page = page;
    resize(
        page,
        page.countedBytes + page.uncountedBytes + more,
        Math.max(budget / 16, 4L * Pager.PLAIN_BYTES));
  }

  private synchronized void resize(Page page, long size, long mostCounted) {
    long counted = size > mostCounted && size <= MAX_FILLING_BYTES ? Pager.PLAIN_BYTES : size;
    place(page, page.queue == null ? probation : page.queue, counted, size - counted);
  }

  /**
   * Moves a page to a queue, or out of both if that is null, and sets its sizes. A page that
   * changes queues becomes the newest of its new queue. One that stays keeps its place.
   */
  @SuppressWarnings("NullAway") // A page in a queue has both its links.
  private void place(Page page, @Nullable Queue to, long counted, long uncounted) {
    assert Thread.holdsLock(this);
    Queue from = page.queue;
    if (from != null) {
      from.bytes -= page.countedBytes;
    }
    if (from != null && from != to) {
      page.older.newer = page.newer;
      page.newer.older = page.older;
      if (from.oldest == page) {
        from.oldest = page.newer == page ? null : page.newer;
      }
      page.older = null;
      page.newer = null;
      pages--;
    }
    if (to != null && to != from) {
      page.newer = to.oldest == null ? page : to.oldest;
      page.older = to.oldest == null ? page : to.oldest.older;
      page.older.newer = page;
      page.newer.older = page;
      to.oldest = page.newer;
      pages++;
    }
    if (to != null) {
      to.bytes += counted;
    }
    page.queue = to;
    page.countedBytes = counted;
    page.uncountedBytes = uncounted;
    bytes = probation.bytes + proven.bytes;
  }

  /** A circular list of pages in the order in which they joined: the oldest follows the newest. */
  static final class Queue {
    private @Nullable Page oldest;
    private long bytes;
  }

  /**
   * Remembers the one page of a column that may be outside the budget. All versions of the column
   * share one instance.
   */
  static final class Filling {
    /** Guarded by the buffer pool. */
    private @Nullable Page page;
  }
}

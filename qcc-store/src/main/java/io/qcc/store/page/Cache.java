package io.qcc.store.page;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Counts the pages in memory, and chooses which to evict. A page starts on probation, and is the
 * first to go unless a look-up touches it. Those that are touched go round a clock.
 */
final class Cache {
  private final long budget;

  // Guarded by this: the pages in the order of their coming, and their sizes.
  private final Map<Page, Long> probation = new LinkedHashMap<>();
  private final Map<Page, Long> proven = new LinkedHashMap<>();
  private long probationBytes;

  private final AtomicLong bytes = new AtomicLong();

  /** With {@link Long#MAX_VALUE} for a budget, it counts nothing. */
  Cache(long budget) {
    this.budget = budget;
  }

  boolean isOverBudget() {
    return bytes.get() > budget;
  }

  void put(Page page, long size) {
    if (budget != Long.MAX_VALUE) {
      resize(page, old -> size, Long.MAX_VALUE);
    }
  }

  /**
   * Counts an object that was written to a page. A large page stays in memory, outside the budget,
   * for as long as it is the one that its column is filling. Or it would be written out whole for
   * each string.
   */
  void grow(Page page, long more, Filling column) {
    if (budget != Long.MAX_VALUE) {
      fill(page, more, column);
    }
  }

  private synchronized void fill(Page page, long more, Filling column) {
    Page previous = column.page;
    if (previous != null && previous != page && previous.uncountedBytes > 0) {
      resize(previous, old -> old, Long.MAX_VALUE);
    }
    column.page = page;
    resize(page, old -> old + more, Math.max(budget / 16, 4L * Pager.PLAIN_BYTES));
  }

  synchronized void remove(Page page) {
    page.uncountedBytes = 0;
    long onProbation = Objects.requireNonNullElse(probation.remove(page), 0L);
    probationBytes -= onProbation;
    bytes.addAndGet(-onProbation - Objects.requireNonNullElse(proven.remove(page), 0L));
  }

  /** Returns the next page to evict, or null once an eighth of the budget is free. */
  synchronized @Nullable Page victim() {
    for (int chances = probation.size() + proven.size(); bytes.get() > budget - budget / 8; ) {
      // A scan needs some room, or it would lose each page before it has read it.
      boolean fromProbation = proven.isEmpty() || probationBytes > budget / 8;
      Map<Page, Long> queue = fromProbation ? probation : proven;
      Page page = queue.keySet().iterator().next();
      boolean filling = page.uncountedBytes > 0;
      if (--chances < -(probation.size() + proven.size())) {
        break;
      } else if (!filling && (!page.used || chances < 0)) {
        return page;
      }
      page.used = false;
      long size = Objects.requireNonNull(queue.remove(page));
      probationBytes -= fromProbation ? size : 0;
      proven.put(page, size);
    }
    return null;
  }

  private synchronized void resize(Page page, LongUnaryOperator change, long mostCounted) {
    boolean isProven = proven.containsKey(page);
    Map<Page, Long> queue = isProven ? proven : probation;
    long old = queue.getOrDefault(page, 0L);
    long whole = change.applyAsLong(old + page.uncountedBytes);
    long size = whole > mostCounted ? Pager.PLAIN_BYTES : whole;
    page.uncountedBytes = whole - size;
    queue.put(page, size);
    probationBytes += isProven ? 0 : size - old;
    bytes.addAndGet(size - old);
  }

  /** The one page of a column that may be outside the budget. All its versions share this. */
  static final class Filling {
    /** Guarded by the cache. */
    private @Nullable Page page;
  }
}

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
   * A large page that is being filled stays, outside the budget, or it would be written out whole
   * for each string.
   */
  void grow(Page page, long more) {
    if (budget != Long.MAX_VALUE) {
      resize(page, old -> old + more, Math.max(budget / 16, 4L * Pager.PLAIN_BYTES));
    }
  }

  /** Call when a page is no longer being filled. */
  synchronized void settle(Page page) {
    if (page.uncountedBytes > 0) {
      resize(page, old -> old, Long.MAX_VALUE);
    }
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
}

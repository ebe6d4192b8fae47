package io.qcc.store;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * The current pages of one column, copied on write once a snapshot shares them.
 *
 * <p>The scheduler keeps writers of one cell apart, so writers of different cells share a page with
 * no lock. A frozen page is never written, which is why copying it loses no update.
 */
final class ColumnPages {
  private final PagePool pool;

  /** Changed and replaced under this object's lock. */
  private volatile AtomicReferenceArray<Page> pages = new AtomicReferenceArray<>(1);

  private int pageCount;

  ColumnPages(PagePool pool) {
    this.pool = pool;
  }

  /** Call inside a guard: the page may be replaced and released at any time. */
  long read(int position) {
    return pages.get(position >>> Page.SHIFT).cells[Page.offsetOf(position)];
  }

  /** Call inside the commit gate, where no page can become frozen. */
  void write(int position, long value) {
    Page page = pages.get(position >>> Page.SHIFT);
    if (page.frozen) {
      page = thaw(position >>> Page.SHIFT);
    }
    page.cells[Page.offsetOf(position)] = value;
  }

  synchronized void addPage() {
    if (pageCount == pages.length()) {
      pages = new AtomicReferenceArray<>(Arrays.copyOf(current(), pageCount * 2));
    }
    pages.set(pageCount++, pool.take());
  }

  /** Freezes and pins the pages. Call while commits are paused. */
  synchronized Page[] pin() {
    Page[] pinned = current();
    for (Page page : pinned) {
      page.frozen = true;
      page.holders.incrementAndGet();
    }
    return pinned;
  }

  private Page[] current() {
    Page[] current = new Page[pageCount];
    Arrays.setAll(current, pages::get);
    return current;
  }

  private synchronized Page thaw(int number) {
    Page page = pages.get(number);
    if (page.holders.get() == 1) {
      page.frozen = false;
      return page;
    }
    Page copy = pool.take();
    System.arraycopy(page.cells, 0, copy.cells, 0, Page.CELLS);
    pages.set(number, copy);
    pool.release(page);
    return copy;
  }
}

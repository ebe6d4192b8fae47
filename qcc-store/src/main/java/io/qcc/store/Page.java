package io.qcc.store;

import java.util.concurrent.atomic.AtomicInteger;

/** A run of one column's cells. Commits write it in place until a snapshot freezes it. */
final class Page {
  static final int SHIFT = 10;
  static final int CELLS = 1 << SHIFT;

  final long[] cells;

  /** Set by a snapshot while commits are paused; cleared under the column's lock. */
  volatile boolean frozen;

  /** One for the column while the page is current, and one for each snapshot that pins it. */
  final AtomicInteger holders = new AtomicInteger(1);

  Page(long[] cells) {
    this.cells = cells;
  }

  static int offsetOf(int position) {
    return position & (CELLS - 1);
  }
}

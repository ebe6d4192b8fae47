package io.qcc.store.btree;

import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.PackedPage;
import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;

/**
 * Keys in order, in pages of their own that the buffer pool may evict. They are written once and
 * then read once, outside any guard, and each page is given back as it is read.
 */
final class SortedRun {
  private static final int NO_TABLE = -1;
  private static final long[] NO_CELLS = {};

  /** The key that {@link #advance} has read. */
  final SortKey head = new SortKey();

  private final Pager pager;
  private final ColumnPages pages;
  private long[] filling = new long[Page.CELLS];
  private PackedPage reading = PackedPage.NULLS;
  private long wordsWritten;
  private long wordsRead;

  SortedRun(Pager pager) {
    this.pager = pager;
    this.pages = new ColumnPages(pager, false, new Page[0], page -> pager.retire(page, NO_TABLE));
  }

  void add(SortKey key) {
    write((long) key.rowId << Integer.SIZE | key.length);
    for (int i = 0; i < key.length; i++) {
      write(key.words[i]);
    }
  }

  /** Ends the writing. */
  void finish() {
    if (Page.offsetOf((int) wordsWritten) > 0) {
      writePage();
    }
    filling = NO_CELLS;
  }

  /** Reads the next key, or returns false at the end. */
  boolean advance() {
    if (wordsRead == wordsWritten) {
      return false;
    }
    long header = read();
    head.clear().at((int) (header >> Integer.SIZE));
    for (int i = 0; i < (int) header; i++) {
      head.addWord(read());
    }
    return true;
  }

  void discard() {
    pages.clear();
  }

  private void write(long word) {
    filling[Page.offsetOf((int) wordsWritten++)] = word;
    if (Page.offsetOf((int) wordsWritten) == 0) {
      writePage();
    }
  }

  private void writePage() {
    int number = (int) ((wordsWritten - 1) >>> Page.SHIFT);
    pager.evictIfOverBudget();
    pager.write(() -> pages.writePage(number, filling, new Object[0]));
  }

  private long read() {
    int offset = Page.offsetOf((int) wordsRead);
    if (offset == 0) {
      int number = (int) (wordsRead >>> Page.SHIFT);
      reading = pages.packed(number);
      pages.removePage(number);
    }
    wordsRead++;
    return reading.cell(offset);
  }
}

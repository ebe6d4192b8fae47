package io.qcc.store.page;

import io.qcc.store.disk.Decoder;
import io.qcc.store.disk.Extent;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Splits the pages that format 1 let grow without bound. One of those may be larger than the heap,
 * so it is read a window at a time, and its values go to overflow pages as they come.
 */
public final class OversizedPages {
  /** No page that is written now is longer than this, and nor was any value of format 1. */
  private static final int MAX_BYTES = 1 << 20;

  private static final int WINDOW_BYTES = 3 * MAX_BYTES;

  private final Pager pager;
  private final Extent extent;
  private final PageFormat.Preamble preamble;
  private final Object[] dictionary;
  private final Overflow overflow;
  private int bytesRead;
  private int entriesRead;

  private OversizedPages(Pager pager, Extent extent) throws IOException {
    this.pager = pager;
    this.extent = extent;
    pager.file().verify(extent);
    this.preamble = pager.file().readPart(extent, 0, MAX_BYTES, this::readPreamble);
    this.dictionary = new Object[preamble.entries()];
    this.overflow = new Overflow(pager, dictionary);
  }

  /**
   * Replaces each oversized page of a column that nobody else uses, and returns whether it had any.
   * Call it outside any guard.
   */
  public static boolean split(ColumnPages column, Pager pager) throws IOException {
    boolean found = false;
    for (int next = 0; column.holdsObjects && next < column.pageCount(); next++) {
      int number = next;
      Page page = column.page(number);
      Page.Stored stored = page == null ? null : page.storedOrNull();
      if (stored != null && stored.extent().length() > MAX_BYTES) {
        PackedPage content = new OversizedPages(pager, stored.extent()).read();
        pager.write(() -> column.writePage(number, content));
        pager.evictIfOverBudget();
        found = true;
      }
    }
    return found;
  }

  private PackedPage read() throws IOException {
    PackedPage page = null;
    while (page == null) {
      page = pager.file().readPart(extent, bytesRead, WINDOW_BYTES, this::readWindow);
    }
    return page;
  }

  private PageFormat.Preamble readPreamble(Decoder in) {
    PageFormat.Preamble read = PageFormat.Preamble.read(in);
    Decoder.require(read.entries() >= 0);
    bytesRead = in.raw().position();
    return read;
  }

  /** Reads as much as is sure to be whole, and returns the page if that was the rest of it. */
  private @Nullable PackedPage readWindow(Decoder in) {
    boolean isLast = extent.length() - bytesRead <= WINDOW_BYTES;
    while (isLast || in.raw().remaining() >= MAX_BYTES) {
      if (entriesRead == dictionary.length) {
        return PageFormat.readCells(in, preamble, dictionary, overflow.pages());
      }
      dictionary[entriesRead] = PageFormat.readEntry(in, Page.NONE);
      overflow.offer(entriesRead++);
    }
    bytesRead += in.raw().position();
    return null;
  }
}

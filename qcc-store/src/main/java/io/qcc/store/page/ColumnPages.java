package io.qcc.store.page;

import io.qcc.store.value.Cells;
import java.util.BitSet;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The pages of one column. A page that is missing holds only NULL.
 *
 * <p>The scheduler keeps writers of one cell apart, so writers of different cells share a page with
 * no lock. A frozen page is never written, which is why copying it loses no update. Cells are read
 * inside a guard, and written inside a guard for writing.
 */
public final class ColumnPages extends PageDirectory {

  public final boolean holdsObjects;
  private final Pager pager;
  private final Consumer<Page> retirer;
  private final BufferPool.Filling filling;

  public ColumnPages(
      Pager pager, boolean holdsObjects, @Nullable Page[] pages, Consumer<Page> retirer) {
    super(pages);
    this.filling = new BufferPool.Filling();
    this.pager = pager;
    this.holdsObjects = holdsObjects;
    this.retirer = retirer;
  }

  private ColumnPages(ColumnPages origin, Consumer<Page> retirer) {
    super(origin);
    this.filling = origin.filling;
    this.pager = origin.pager;
    this.holdsObjects = origin.holdsObjects;
    this.retirer = retirer;
  }

  /**
   * Returns another version of this column, with the same pages, which must be frozen. Neither
   * version sees the other's later writes.
   */
  public synchronized ColumnPages share(Consumer<Page> itsRetirer) {
    return new ColumnPages(this, itsRetirer);
  }

  /**
   * Returns a page's cells in packed form, which needs no guard to read. The column must be frozen,
   * since packing a page that is being written would lose the writes.
   */
  public PackedPage packed(int number) {
    Page page = page(number);
    return page == null ? PackedPage.NULLS : page.packed();
  }

  /**
   * Brings the starts of some pages into the processor's cache. Each lies behind a chain of
   * references, and this loop waits for all chains at once. The caller must keep the result, or the
   * compiler drops the loads.
   */
  public int prefetch(int[] numbers, int from, int to) {
    int sum = 0;
    for (int i = from; i < to; i++) {
      Page page = page(numbers[i]);
      sum += page == null ? 0 : page.prefetch();
    }
    return sum;
  }

  /** Adds to a set the numbers of the pages in which two frozen versions of a column may differ. */
  public void addDifferences(ColumnPages other, BitSet numbers) {
    int count = isSharedWith(other) ? 0 : Math.max(pageCount(), other.pageCount());
    for (int number = 0; number < count; number++) {
      if (page(number) != other.page(number)) {
        numbers.set(number);
      }
    }
  }

  public long cell(int rowId) {
    Page page = page(rowId >>> Page.SHIFT);
    return page == null ? Cells.NULL : page.cell(Page.offsetOf(rowId));
  }

  /**
   * Reads the cell of {@code rowIds[i]} into {@code out[i * stride + first]}, for each {@code i}
   * from {@code from} and below {@code to}. A negative row id gives NULL.
   */
  public void read(int[] rowIds, int from, int to, long[] out, int stride, int first) {
    if (Pager.TRACKS_GUARDS) {
      pager.assertReading();
    }
    int i = from;
    while (i < to) {
      int number = rowIds[i] >> Page.SHIFT;
      Page page = number < 0 ? null : page(number);
      out[i * stride + first] = page == null ? Cells.NULL : page.cell(Page.offsetOf(rowIds[i]));
      long[] plain = page == null ? null : page.cells;
      i = plain == null ? i + 1 : copy(plain, number, rowIds, i + 1, to, out, stride, first);
    }
  }

  /**
   * Copies cells for as long as the row ids stay in one page, and returns the index of the first
   * row id that it has not read.
   */
  private static int copy(
      long[] plain, int number, int[] rowIds, int from, int to, long[] out, int stride, int first) {
    for (int i = from, at = from * stride + first; i < to; i++, at += stride) {
      if (rowIds[i] >> Page.SHIFT != number) {
        return i;
      }
      out[at] = plain[Page.offsetOf(rowIds[i])];
    }
    return to;
  }

  public @Nullable Object object(int rowId) {
    Page page = page(rowId >>> Page.SHIFT);
    return page == null ? null : page.object(Page.offsetOf(rowId));
  }

  public void write(int rowId, long cell) {
    cellsToWrite(rowId >>> Page.SHIFT)[Page.offsetOf(rowId)] = cell;
  }

  /**
   * Returns the array of a page's cells, which the caller may write until its guard for writing
   * ends. If the page is frozen, it is first replaced by a copy.
   */
  public long[] cellsToWrite(int number) {
    if (Pager.TRACKS_GUARDS) {
      pager.assertWriting();
    }
    return Objects.requireNonNull(writable(number).cells);
  }

  public void writeObject(int rowId, @Nullable Object value) {
    if (Pager.TRACKS_GUARDS) {
      pager.assertWriting();
    }
    Page page = writable(rowId >>> Page.SHIFT);
    Objects.requireNonNull(page.objects)[Page.offsetOf(rowId)] = value;
    if (value != null) {
      pager.bufferPool.grow(page, PackedPage.bytesOf(value), filling);
    }
  }

  /** Writes a whole page at once, in packed form. No other thread may be using the column. */
  public void writePage(int number, long[] cells, @Nullable Object[] objects) {
    writePage(number, holdsObjects ? PackedPage.of(objects, pager) : PackedPage.of(cells));
  }

  void writePage(int number, PackedPage content) {
    if (Pager.TRACKS_GUARDS) {
      pager.assertWriting();
    }
    replace(number, pager.newPage(content));
  }

  /**
   * Returns the array of a page's cells, which the caller may read until its guard ends. It returns
   * null if the page has none, and {@link #packed} may then be called.
   */
  public long @Nullable [] cellsToRead(int number) {
    Page page = page(number);
    if (page == null) {
      return null;
    }
    page.touch();
    return page.cells;
  }

  /** Gives up a page, which then reads as all NULL. No other thread may be writing it. */
  public synchronized void removePage(int number) {
    if (page(number) != null) {
      put(number, null);
    }
  }

  /** Gives up all pages. No other thread may be using the column. */
  public synchronized void clear() {
    for (int number = 0; number < pageCount(); number++) {
      removePage(number);
    }
  }

  /** Estimates the bytes of heap that a page takes while it is being written. */
  public long bytesToWrite(int number) {
    Page page = holdsObjects && number >= 0 ? page(number) : null;
    return Pager.PLAIN_BYTES + (page == null ? 0 : page.objectBytes());
  }

  /**
   * Evicts a page that will not be needed soon, if memory is over the budget. A long pass inside a
   * guard calls this, since it may not call {@link Pager#evictIfOverBudget}.
   */
  public void evictEarly(int number) {
    Optional.ofNullable(page(number)).ifPresent(pager::evictEarly);
  }

  /** Returns whether a page was made after the given generation had ended. */
  public static boolean isBornAfter(Page page, long generation) {
    return page.born > generation;
  }

  private Page writable(int number) {
    Page page = page(number);
    return isWritable(page) ? Objects.requireNonNull(page) : copyOnWrite(number);
  }

  private boolean isWritable(@Nullable Page page) {
    return page != null && page.born == pager.generation() && page.isPlain();
  }

  private synchronized Page copyOnWrite(int number) {
    Page old = page(number);
    return old != null && isWritable(old) ? old : replace(number, pager.newPage(old, holdsObjects));
  }

  private Page replace(int number, Page next) {
    put(number, next);
    return next;
  }

  private synchronized void put(int number, @Nullable Page next) {
    Page old = page(number);
    set(number, next);
    if (old != null) {
      retirer.accept(old);
    }
  }
}

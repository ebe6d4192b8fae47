package io.qcc.store.page;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One version of a column's pages, by their numbers. Writers hold this object's lock, and readers
 * take none.
 *
 * <p>Versions share the directory in <i>chunks</i>. After a snapshot, a write copies the list of
 * chunks and the one chunk that it changes, which together are about as large as a page. So no
 * commit pays for the size of its table.
 *
 * <p>A chunk is changed in place only by the version that made it, and only until that is next
 * shared. A copy is published before it is changed, so a reader that still has the original sees
 * all changes that had ended when it began.
 *
 * <p>It is a superclass and not a field, which saves a load each time that a cell is read.
 */
public abstract sealed class PageDirectory permits ColumnPages {
  private static final int SHIFT = 12;
  static final int CHUNK_PAGES = 1 << SHIFT;

  private static final VarHandle PAGES = MethodHandles.arrayElementVarHandle(Page[].class);
  private static final VarHandle CHUNKS = MethodHandles.arrayElementVarHandle(Chunk[].class);
  private static final Chunk EMPTY = new Chunk(new Page[0], null, 0);

  /** It has at least one. A chunk may be short, and lacks the pages beyond its end. */
  private volatile Chunk[] chunks;

  /** The first chunk's pages, which are all that most columns have. */
  private volatile @Nullable Page[] first;

  /** Marks the chunks that no other version has. It is null while the list of them is shared. */
  private @Nullable Object owner;

  PageDirectory(@Nullable Page[] pages) {
    Chunk[] made = new Chunk[Math.max(1, (pages.length + CHUNK_PAGES - 1) >>> SHIFT)];
    for (int index = 0; index < made.length; index++) {
      int end = Math.min(pages.length, (index + 1) << SHIFT);
      @Nullable Page[] own = Arrays.copyOfRange(pages, index << SHIFT, end);
      int count = 0;
      for (Page page : own) {
        count += page == null ? 0 : 1;
      }
      made[index] = new Chunk(own, null, count);
    }
    this.chunks = made;
    this.first = made[0].pages;
  }

  /** Makes another version of a directory, whose lock the caller holds. */
  PageDirectory(PageDirectory origin) {
    assert Thread.holdsLock(origin);
    origin.owner = null;
    this.chunks = origin.chunks;
    this.first = origin.first;
  }

  public final @Nullable Page page(int number) {
    @Nullable Page[] pages = first;
    return number < pages.length ? (Page) PAGES.getAcquire(pages, number) : laterPage(number);
  }

  /** Returns a bound on the numbers: every page's is below it. */
  public final int pageCount() {
    int last = chunks.length - 1;
    return (last << SHIFT) + chunk(last).pages.length;
  }

  public final Stream<Page> pages() {
    return IntStream.range(0, pageCount()).mapToObj(this::page).filter(Objects::nonNull);
  }

  /** Returns the lowest number, from one on, that has no page. It skips the full chunks. */
  public final synchronized int firstMissing(int from) {
    int number = from;
    while (page(number) != null) {
      boolean isFull = chunk(number >>> SHIFT).count == CHUNK_PAGES;
      number = (isFull ? number | (CHUNK_PAGES - 1) : number) + 1;
    }
    return number;
  }

  /** Returns true only if two frozen versions have the same pages. */
  final boolean isSharedWith(PageDirectory other) {
    return chunks == other.chunks;
  }

  final void set(int number, @Nullable Page page) {
    assert Thread.holdsLock(this);
    int slot = number & (CHUNK_PAGES - 1);
    Chunk chunk = chunkToWrite(number >>> SHIFT, slot);
    int added = (page == null ? 0 : 1) - (chunk.pages[slot] == null ? 0 : 1);
    PAGES.setRelease(chunk.pages, slot, page); // This pairs with the acquiring reads of a page.
    chunk.count += added;
  }

  private @Nullable Page laterPage(int number) {
    @Nullable Page[] pages = chunk(number >>> SHIFT).pages;
    int slot = number & (CHUNK_PAGES - 1);
    return slot < pages.length ? (Page) PAGES.getAcquire(pages, slot) : null;
  }

  private Chunk chunk(int index) {
    Chunk[] all = chunks;
    return index < all.length ? (Chunk) CHUNKS.getAcquire(all, index) : EMPTY;
  }

  /** Each step leaves the pages as they were, so a full heap or stack may end it anywhere. */
  private Chunk chunkToWrite(int index, int slot) {
    Chunk[] all = chunks;
    if (owner == null || index >= all.length) {
      Chunk[] copy = Arrays.copyOf(all, Math.max(all.length, index + 1));
      Arrays.fill(copy, all.length, copy.length, EMPTY);
      chunks = copy;
      all = copy;
      owner = owner == null ? new Object() : owner;
    }
    Chunk chunk = all[index];
    int length = chunk.pages.length;
    if (chunk.owner != owner || slot >= length) {
      int wanted = slot < length ? length : Math.min(CHUNK_PAGES, slot + 1 + slot / 4);
      chunk = new Chunk(Arrays.copyOf(chunk.pages, wanted), owner, chunk.count);
      CHUNKS.setRelease(all, index, chunk);
      first = all[0].pages;
    }
    return chunk;
  }

  private static final class Chunk {
    final @Nullable Page[] pages;
    final @Nullable Object owner;

    /** How many of the pages are there. It is written under its owner's lock. */
    int count;

    Chunk(@Nullable Page[] pages, @Nullable Object owner, int count) {
      this.pages = pages;
      this.owner = owner;
      this.count = count;
    }
  }
}

package io.qcc.store.page;

import io.qcc.store.disk.Extent;
import io.qcc.store.disk.Health;
import io.qcc.store.disk.PageFile;
import io.qcc.store.sqlstate.Obstacle;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A run of one column's cells. Commits write it in place during the generation in which it was
 * born. Once that generation has ended, it is <i>frozen</i>: its content never changes, but its
 * form may.
 *
 * <pre>
 * from      to         by
 * plain     packed     a scan, a checkpoint or eviction; the array is pooled after a grace period
 * packed    evicted    eviction, once it is in the page file
 * evicted   packed     whoever reads it
 * any       released   the reclaimer, once nobody can reach it
 * </pre>
 *
 * <p>The form changes under the page's lock. A plain array may be read without it, inside a guard.
 *
 * <p>A page of objects <i>holds</i> the {@linkplain Overflow overflow pages} that it refers to, and
 * the last holder to let go releases one. So whatever keeps a page keeps its long values too. A
 * holder's lock comes before that of an overflow page.
 */
public final class Page {
  public static final int SHIFT = 11;
  public static final int CELLS = 1 << SHIFT;

  static final Page[] NONE = {};

  /** The generation in which the page was made, or 0 if it comes from a checkpoint. */
  final long born;

  private final Pager pager;

  volatile long @Nullable [] cells;
  volatile @Nullable Object @Nullable [] objects;
  private volatile @Nullable PackedPage packed;

  /**
   * Where the page lies in the page file, or null if it has not been written there. This and the
   * next three fields are guarded by this page's lock.
   */
  private @Nullable Stored stored;

  private boolean released;

  /** The overflow pages that it holds. They change only when it is packed. */
  private Page[] overflow = NONE;

  /** How many pages hold this one, if it is an overflow page. */
  private int holders;

  /**
   * Whether a look-up has touched it since eviction last passed. It is only a hint, so threads read
   * and write it without synchronization.
   */
  boolean used;

  // These are guarded by the buffer pool: the page's place in a queue, the bytes that count
  // against the budget, and the bytes that it takes beyond those.
  BufferPool.@Nullable Queue queue;
  @Nullable Page older;
  @Nullable Page newer;
  long countedBytes;
  long uncountedBytes;

  /** The id of the table that has retired it. Guarded by the list of pins. */
  int retiredFrom;

  Page(Pager pager, long born) {
    this.pager = pager;
    this.born = born;
  }

  /** Makes a page that a checkpoint names. */
  public Page(Pager pager, Stored stored) {
    this(pager, 0);
    this.stored = stored;
  }

  /** A page in the file, with its zone map, by which a scan can skip it unread. */
  public record Stored(Extent extent, long min, long max) {
    public static Stored write(PackedPage content, PageFile file) throws IOException {
      return new Stored(file.write(PageFormat.write(content)), content.min, content.max);
    }
  }

  /** Makes a page that is packed from the start. */
  Page(Pager pager, long born, PackedPage content) {
    this(pager, born);
    this.packed = content;
    hold(content.overflow);
  }

  boolean isPlain() {
    return cells != null || objects != null;
  }

  public static int offsetOf(int rowId) {
    return rowId & (CELLS - 1);
  }

  long cell(int offset) {
    touch();
    long[] plain = cells;
    return plain != null ? plain[offset] : packed().cell(offset);
  }

  @Nullable Object object(int offset) {
    touch();
    @Nullable Object[] plain = objects;
    Object entry = plain != null ? plain[offset] : packed().entry(offset);
    if (entry instanceof OverflowRef ref) {
      ref.page.touch();
      return ref.value();
    }
    return entry;
  }

  /** Returns a value of an overflow page. It needs no guard, and does not count as a use. */
  Object overflowValue(int index) {
    PackedPage content = packed;
    if (content == null) {
      content = load();
      pager.overdraft.add(this, content.bytes());
    }
    Object[] values = content.dictionary;
    if (values == null || index >= values.length) {
      throw pager.health.fail(new IOException(PageFile.NAME + " lacks a value that a page names"));
    }
    return values[index];
  }

  /**
   * Returns the content of a frozen page, packing it or reading it from the file if need be. This
   * does not count as a use, so that a scan pushes no hot page out of the buffer pool.
   */
  public PackedPage packed() {
    PackedPage known = packed;
    return known != null ? known : load();
  }

  /** Returns whether a frozen page's zone map overlaps an inclusive range of cells. */
  public boolean mayHold(long low, long high) {
    return least() <= high && greatest() >= low;
  }

  /**
   * Reads the start of a page that is in memory, to bring it into the cache, and returns a byte of
   * it.
   */
  int prefetch() {
    PackedPage known = packed;
    return known == null ? 0 : known.codes[0];
  }

  /** Returns the least cell of a frozen page, for which it need not be read. */
  public long least() {
    Stored known = packed == null ? storedOrNull() : null;
    return known != null ? known.min : packed().min;
  }

  public long greatest() {
    Stored known = packed == null ? storedOrNull() : null;
    return known != null ? known.max : packed().max;
  }

  /** Writes a frozen page, unless it is in the file already, and returns where it lies. */
  public synchronized Stored store() throws IOException {
    if (stored == null) {
      PackedPage content = load();
      stored = Stored.write(content, pager.file());
      pager.bufferPool.put(this, content.bytes()); // It may have been left out for lack of room.
    }
    return stored;
  }

  /** Returns the overflow pages that it holds. Those of a plain page may still change. */
  synchronized Page[] overflow() {
    return overflow;
  }

  /** Makes it a holder of these overflow pages. The caller lets go of any that it held before. */
  synchronized void hold(Page[] next) {
    for (Page page : next) {
      page.addHolder();
    }
    overflow = next;
  }

  /** Moves it nearer to the start of the page file, and returns whether there was room. */
  synchronized boolean moveDown() throws IOException {
    Stored old = released ? null : stored;
    Extent lower = old == null ? null : pager.file().copyDown(old.extent);
    if (old == null || lower == null) {
      return false;
    }
    stored = new Stored(lower, old.min, old.max);
    pager.file().free(old.extent);
    return true;
  }

  /** Estimates the heap that a page of objects takes beyond its array, without reading the file. */
  synchronized long objectBytes() {
    return packed != null ? packed.bytes() : stored != null ? 3L * stored.extent.length() : 0;
  }

  /** Fills a new page from this frozen one. */
  synchronized void copyTo(Page copy) {
    long[] target = copy.cells;
    if (target == null) {
      PackedPage content = packed();
      Arrays.setAll(Objects.requireNonNull(copy.objects), content::entry);
      copy.hold(content.overflow);
    } else if (cells != null) {
      System.arraycopy(cells, 0, target, 0, CELLS);
    } else {
      packed().gather(Pager.ALL_OFFSETS, CELLS, target);
    }
  }

  synchronized void evict() throws IOException {
    if (!released && tryStore()) {
      if (packed != null) {
        pager.evictions.increment();
      }
      packed = null;
    }
    pager.bufferPool.remove(this);
  }

  synchronized void release() {
    released = true;
    packed = null;
    long[] plain = cells;
    cells = null;
    objects = null;
    pager.bufferPool.remove(this);
    if (plain != null) {
      pager.arrayPool.offer(plain);
    }
    if (stored != null) {
      pager.file().free(stored.extent);
    }
    Page[] held = overflow;
    overflow = NONE;
    letGoOf(held);
  }

  synchronized @Nullable Stored storedOrNull() {
    return released ? null : stored;
  }

  /**
   * Returns false if the page must stay in memory, outside the budget, since the disk is read-only
   * or full. A store must open on such a disk, so that holds for the pages that recovery has made.
   */
  private boolean tryStore() throws IOException {
    if (stored == null && !pager.file().isWritable()) {
      load();
      return false;
    }
    try {
      store();
      return true;
    } catch (IOException e) {
      if (born > pager.lastOfRecovery) {
        throw e;
      }
      return false;
    }
  }

  private synchronized void addHolder() {
    assert !released : "A page that refers to an overflow page holds it";
    holders++;
  }

  private synchronized void removeHolder() {
    if (--holders == 0) {
      release();
    }
  }

  private static void letGoOf(Page[] held) {
    for (Page page : held) {
      page.removeHolder();
    }
  }

  void touch() {
    if (Pager.TRACKS_GUARDS) {
      pager.assertReading();
    }
    if (!used) {
      used = true;
    }
  }

  private synchronized PackedPage load() {
    if (released) {
      throw Obstacle.WRONG_STATE.of("The snapshot is closed");
    }
    PackedPage content = packed;
    if (content == null) {
      long[] plain = cells;
      @Nullable Object[] plainObjects = objects;
      content =
          plain != null
              ? PackedPage.of(plain)
              : plainObjects != null ? PackedPage.of(plainObjects, pager) : read();
      Page[] heldBefore = plainObjects != null ? overflow : NONE;
      if (plainObjects != null) {
        hold(content.overflow);
      }
      packed = content;
      cells = null;
      objects = null;
      pager.bufferPool.put(this, content.bytes());
      if (plain != null) {
        pager.afterGracePeriod(() -> pager.arrayPool.offer(plain));
      } else if (heldBefore.length > 0) {
        // A reader inside a guard may have found a reference to one of them in the plain array.
        pager.afterGracePeriod(() -> letGoOf(heldBefore));
      }
    }
    return content;
  }

  private PackedPage read() {
    pager.pageReads.increment();
    try {
      Extent extent = Objects.requireNonNull(stored).extent;
      return pager.file().read(extent, in -> PageFormat.read(in, overflow));
    } catch (IOException e) {
      // The store fails too, because a transaction's body might catch the exception and commit.
      pager.health.note(e);
      throw pager.health.isClosed()
          ? Health.closedFailure()
          : new UncheckedIOException(e.getMessage(), e);
    }
  }
}

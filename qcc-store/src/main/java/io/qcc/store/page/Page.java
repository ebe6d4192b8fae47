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
 */
public final class Page {
  public static final int SHIFT = 11;
  public static final int CELLS = 1 << SHIFT;

  /** The generation in which the page was made, or 0 if it comes from a checkpoint. */
  final long born;

  private final Pager pager;

  volatile long @Nullable [] cells;
  volatile @Nullable Object @Nullable [] objects;
  private volatile @Nullable PackedPage packed;

  /**
   * Where the page lies in the page file, or null if it has not been written there. This and the
   * next two fields are guarded by this page's lock.
   */
  private @Nullable Stored stored;

  private boolean checkpointed;
  private boolean released;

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
    this.checkpointed = true;
  }

  /** A page in the file, with its zone map, by which a scan can skip it unread. */
  public record Stored(Extent extent, long min, long max) {
    public static Stored write(PackedPage content, PageFile file) throws IOException {
      return new Stored(file.write(content.encode()), content.min, content.max);
    }
  }

  /** Makes a page that is packed from the start. */
  Page(Pager pager, long born, PackedPage content) {
    this(pager, born);
    this.packed = content;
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
    return plain != null ? plain[offset] : packed().object(offset);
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
    Stored known = packed == null ? storedOrNull() : null;
    return known != null
        ? known.min <= high && known.max >= low
        : packed().min <= high && packed().max >= low;
  }

  /** Writes a frozen page for a checkpoint, unless it is in the file already. */
  public synchronized Stored checkpoint() throws IOException {
    checkpointed = true;
    return store();
  }

  /** Estimates the heap that a page of objects takes beyond its array, without reading the file. */
  synchronized long objectBytes() {
    return packed != null ? packed.bytes() : stored != null ? 3L * stored.extent.length() : 0;
  }

  /** Fills a new page from this frozen one. */
  synchronized void copyTo(Page copy) {
    long[] target = copy.cells;
    if (target == null) {
      Arrays.setAll(Objects.requireNonNull(copy.objects), this::object);
    } else if (cells != null) {
      System.arraycopy(cells, 0, target, 0, CELLS);
    } else {
      packed().gather(Pager.ALL_OFFSETS, CELLS, target);
    }
  }

  synchronized void evict() throws IOException {
    if (!released && stored == null && !pager.file().isWritable()) {
      // The page was replayed from the log of a read-only store, so it must stay in memory.
      load();
    } else if (!released) {
      store();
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
      pager.file().free(stored.extent, checkpointed);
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

  private synchronized @Nullable Stored storedOrNull() {
    return stored;
  }

  private synchronized Stored store() throws IOException {
    if (stored == null) {
      stored = Stored.write(load(), pager.file());
    }
    return stored;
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
              : plainObjects != null ? PackedPage.of(plainObjects) : read();
      packed = content;
      cells = null;
      objects = null;
      pager.bufferPool.put(this, content.bytes());
      if (plain != null) {
        pager.afterGracePeriod(() -> pager.arrayPool.offer(plain));
      }
    }
    return content;
  }

  private PackedPage read() {
    pager.pageReads.increment();
    try {
      return pager.file().read(Objects.requireNonNull(stored).extent, PackedPage::read);
    } catch (IOException e) {
      // The store fails too, because a transaction's body might catch the exception and commit.
      pager.health.note(e);
      throw pager.health.isClosed()
          ? Health.closedFailure()
          : new UncheckedIOException(e.getMessage(), e);
    }
  }
}

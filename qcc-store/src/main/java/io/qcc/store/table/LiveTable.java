package io.qcc.store.table;

import io.qcc.store.disk.Decoder;
import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
import io.qcc.store.value.Cells;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * A table that is being written, inside guards for writing. Its callers keep the writers of one row
 * apart. Only the key index and the free row ids take locks.
 *
 * <p>It starts as a private <i>fork</i> of a {@link TableVersion}. Until it is published, the
 * version's pages that it replaces are only noted, since the table that it was forked from still
 * holds them.
 */
public final class LiveTable extends TableState {
  /** It follows the keys that are inserted only if the table has an identity. */
  public final KeySequence sequence;

  private final Pager pager;
  private final Retirer retirer;
  private final RowIdAllocator allocator;
  private final LongAdder rowCount = new LongAdder();
  private final Object indexLock = new Object();

  private LiveTable(TableVersion version, Pager pager, Retirer retirer, RowIdAllocator allocator) {
    super(
        version.id,
        version.layout,
        shared(version.columns, retirer),
        version.live.share(retirer),
        version.index.share(retirer),
        version.firstKey);
    this.pager = pager;
    this.retirer = retirer;
    this.allocator = allocator;
    this.sequence = new KeySequence(version.lastKey);
    rowCount.add(version.rowCount);
    densePrefix = version.densePrefix;
  }

  /**
   * Forks a version that was frozen at the end of the given generation.
   *
   * @param origin the table that the version was frozen from, which must not have changed since; or
   *     null, to find the free row ids by a scan
   */
  public static LiveTable fork(
      TableVersion version, long generation, @Nullable LiveTable origin, Pager pager) {
    RowIdAllocator allocator =
        origin != null ? origin.allocator.copy() : findFreeRowIds(version, pager);
    return new LiveTable(version, pager, new Retirer(pager, version.id, generation), allocator);
  }

  /**
   * Retires the origin's pages that this fork has replaced. Call it when the fork has taken its
   * origin's place.
   */
  public void publish() {
    retirer.publish();
  }

  public boolean isPublished() {
    return retirer.forkedAt < 0;
  }

  /** Gives up the pages that are its own: all of them, once it has been published. */
  public void discard() {
    pages().forEach(retirer);
  }

  /**
   * Returns the table's present version, which shares its pages. Call it between commits, and end
   * the generation before they resume, so that no commit writes those pages in place.
   */
  public TableVersion freeze() {
    assert pager.isBetweenCommits() : "A table is frozen only between commits";
    return new TableVersion(
        id,
        layout,
        shared(columns, TableVersion.READ_ONLY),
        live.share(TableVersion.READ_ONLY),
        index.share(TableVersion.READ_ONLY),
        firstKey,
        densePrefix,
        end(),
        rowCount.intValue(),
        sequence.last());
  }

  @Override
  public int end() {
    return allocator.end();
  }

  /**
   * Returns a row id for a new row. If other threads may be adding rows too, a table with no key
   * takes it from a block, so that they do not contend.
   */
  public int allocate(boolean concurrent) {
    return concurrent && !layout.hasKey() ? allocator.takeToAppend() : allocator.take();
  }

  /** Takes back an allocated row id that was never written. */
  public void release(int rowId) {
    allocator.free(rowId);
  }

  public int indexPages() {
    return index.slots.pageCount();
  }

  /** Returns how many rows are to be added one by one before {@link #appendPage} may be called. */
  public int rowsBeforeNextPage() {
    return allocator.beforeNextPage();
  }

  /** Fills an allocated row id from a row that starts at {@code at}. */
  public void insert(int rowId, long[] cells, @Nullable Object[] objects, int at) {
    for (int column = 0; column < columns.length; column++) {
      write(rowId, column, cells, objects, at);
    }
    live.write(rowId, 1);
    rowCount.increment();
    if (layout.generatesKeys) {
      sequence.advanceTo(cells[at + layout.keyColumns[0]]);
    }
    if (layout.hasKey()) {
      addToIndex(rowId);
    }
  }

  /**
   * Adds a whole page of rows, given by column, at the end of an unpublished fork. If the table has
   * a key, {@link #addToIndex} must follow for each row.
   */
  public void appendPage(long[][] cells, @Nullable Object[][] objects) {
    int number = allocator.takePage() >>> Page.SHIFT;
    for (int column = 0; column < columns.length; column++) {
      columns[column].writePage(number, cells[column], objects[column]);
    }
    long[] ones = new long[Page.CELLS];
    Arrays.fill(ones, 1);
    live.writePage(number, ones, new Object[0]);
    rowCount.add(Page.CELLS);
    if (layout.generatesKeys) {
      sequence.advanceTo(LongStream.of(cells[layout.keyColumns[0]]).max().orElseThrow());
    }
  }

  public void write(int rowId, int column, long[] cells, @Nullable Object[] objects, int at) {
    if (columns[column].holdsObjects) {
      columns[column].writeObject(rowId, objects[at + column]);
    } else {
      columns[column].write(rowId, cells[at + column]);
    }
  }

  /**
   * Deletes a row. Its redo record must have been written first, since the row id may be reused at
   * once, and replay must see the deletion before that insert.
   */
  @SuppressWarnings("NonAtomicVolatileUpdate") // Only the lock's holder writes.
  public void delete(int rowId) {
    assert pager.isWriting() : "The key index is changed only inside a guard for writing";
    if (layout.hasKey()) {
      synchronized (indexLock) {
        densePrefix = Math.min(densePrefix, rowId);
        index.remove(keyCodeAt(rowId), rowId);
      }
    }
    for (ColumnPages column : columns) {
      if (column.holdsObjects) {
        column.writeObject(rowId, null);
      } else {
        column.write(rowId, Cells.NULL);
      }
    }
    live.write(rowId, Cells.NULL);
    rowCount.decrement();
    allocator.free(rowId);
  }

  /** Makes a row that has been written findable by its key. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // Only the lock's holder writes.
  public void addToIndex(int rowId) {
    assert pager.isWriting() : "The key index is changed only inside a guard for writing";
    long code = keyCodeAt(rowId);
    synchronized (indexLock) {
      if (layout.hasCellKey && firstKey == Cells.NULL) {
        // NULL means "not set", so a row that would give that first key is not dense.
        firstKey = code - rowId == Cells.NULL ? 0 : code - rowId;
      }
      if (layout.hasCellKey && code - firstKey == rowId) {
        densePrefix = rowId == densePrefix ? rowId + 1 : densePrefix;
        return;
      } else if (index.isFull()) {
        KeyIndex full = index;
        index = full.rebuiltIn(TableVersion.emptyColumn(pager, false, retirer));
        full.slots.pages().forEach(retirer);
      }
      index.add(code, rowId);
    }
  }

  /**
   * Returns whether a row below a row id has the key. The rows from there on are written but not
   * indexed yet. One of them that happens to be dense is found first, so the key index is then
   * asked too.
   */
  public boolean hasEarlier(RowKey key, int rowId) {
    int found = rowIdOf(key);
    return found >= 0
        && (found < rowId || index.rowIdOf(layout.codeOf(key), layout.restOf(key), this) >= 0);
  }

  void takeExactly(int rowId) {
    allocator.takeExactly(rowId);
  }

  private long keyCodeAt(int rowId) {
    if (layout.hasCellKey) {
      return columns[layout.keyColumns[0]].cell(rowId);
    }
    RowKey key = keyAt(rowId, layout.keyColumns);
    Decoder.require(key != null);
    return Objects.requireNonNull(key).hash;
  }

  private static ColumnPages[] shared(ColumnPages[] columns, Consumer<Page> retirer) {
    ColumnPages[] shared = new ColumnPages[columns.length];
    Arrays.setAll(shared, column -> columns[column].share(retirer));
    return shared;
  }

  private static RowIdAllocator findFreeRowIds(TableVersion version, Pager pager) {
    RoaringBitmap free = new RoaringBitmap();
    if (version.rowCount < version.end()) {
      free.add(0L, version.end());
      version.forEachRow(pager, free::remove);
    }
    return new RowIdAllocator(free, version.end());
  }

  private static final class Retirer implements Consumer<Page> {
    private final Pager pager;
    private final int tableId;
    private final List<Page> superseded = new ArrayList<>();

    /**
     * Pages born up to this generation belong to the origin. It is -1 once the fork is published,
     * and owns all its pages.
     */
    private volatile long forkedAt;

    Retirer(Pager pager, int tableId, long forkedAt) {
      this.tableId = tableId;
      this.pager = pager;
      this.forkedAt = forkedAt;
    }

    @Override
    public void accept(Page page) {
      if (ColumnPages.isBornAfter(page, forkedAt)) {
        pager.retire(page, tableId);
      } else {
        superseded.add(page);
      }
    }

    void publish() {
      forkedAt = -1;
      superseded.forEach(this);
      superseded.clear();
    }
  }
}

package io.qcc.store.table;

import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
import io.qcc.store.value.Cells;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table that is being written, inside guards for writing. Its callers keep the writers of one row
 * apart. Only the indexes and the free row ids take locks. Each change keeps all indexes current,
 * unless they have been told to fall behind.
 *
 * <p>It starts as a private <i>fork</i> of a {@link TableVersion}. Until it is published, the
 * version's pages that it replaces are only noted, since the table that it was forked from still
 * holds them.
 */
public final class LiveTable extends TableState {
  /** It follows the keys that are inserted only if the table has an identity. */
  public final KeySequence sequence;

  private final ForkKeys forkKeys;
  private final Pager pager;
  private final Retirer retirer;
  private final RowIdAllocator allocator;
  private final LongAdder rowCount = new LongAdder();
  private final Object indexLock = new Object();

  private LiveTable(
      TableVersion version, Pager pager, Retirer retirer, @Nullable LiveTable origin) {
    super(
        version.id,
        version.layout,
        shared(version.columns, retirer),
        version.live.share(retirer),
        version.index.share(retirer),
        version.orders.share(retirer),
        version.firstKey);
    this.pager = pager;
    this.retirer = retirer;
    this.allocator = origin != null ? origin.allocator.copy() : findFreeRowIds(version, pager);
    this.sequence = origin != null ? origin.sequence : new KeySequence(version.lastKey);
    this.forkKeys = new ForkKeys(sequence);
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
    return new LiveTable(version, pager, new Retirer(pager, version.id, generation), origin);
  }

  /** Makes all its pages its own. Call it when the fork has taken its origin's place. */
  public void publish() {
    retirer.publish();
    forkKeys.publish();
  }

  /** Returns a key for a new row of a fork. Nobody else is given it before the fork has ended. */
  public long generateKey() {
    return forkKeys.generate(layout);
  }

  /**
   * Retires the origin's pages that this fork replaced before it was published. They may be many,
   * so call it outside any guard, where no snapshot waits for it.
   */
  public void retireSuperseded() {
    retirer.retireSuperseded();
  }

  /** Has {@link #publish} also retire pages of its origin that the forked version lacked. */
  public void supersede(Stream<Page> pages) {
    pages.forEach(retirer);
  }

  public boolean isPublished() {
    return retirer.isPublished();
  }

  /** Gives up the pages that are its own: all of them, once it has been published. */
  public void discard() {
    assert pager.isOutsideGuards() : "No snapshot may have to wait for a pass over a table";
    forkKeys.discard();
    pages().forEach(retirer);
  }

  /**
   * Returns the table's present version, which shares its pages. Call it between commits, and end
   * the generation before they resume, so that no commit writes those pages in place.
   */
  public TableVersion freeze() {
    assert pager.isBetweenCommits() : "A table is frozen only between commits";
    assert orders.all().allMatch(OrderedIndex::isCurrent) : "Its orders must have caught up";
    return new TableVersion(
        id,
        layout,
        shared(columns, TableVersion.READ_ONLY),
        live.share(TableVersion.READ_ONLY),
        index.share(TableVersion.READ_ONLY),
        orders.share(TableVersion.READ_ONLY),
        firstKey,
        densePrefix,
        end(),
        rowCount.intValue(),
        forkKeys.last());
  }

  /** Returns the number of rows, which is exact while no commit is changing the table. */
  public int rowCount() {
    return rowCount.intValue();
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

  /** Returns whether some order but the key's may have one of these columns, given as bits. */
  public boolean ordersAny(long columnBits) {
    return (orders.columnMask() & columnBits) != 0;
  }

  /** Returns the number of its orders, without the key's. */
  public int secondaryOrderCount() {
    return orders.secondaryCount();
  }

  /**
   * Estimates how many pages of the indexes a commit writes.
   *
   * @param wholeRows the rows that it inserts or deletes
   * @param denseRows how many of those are dense
   * @param updates gives the number of rows in which it sets a column
   */
  public long indexPagesToWrite(int wholeRows, int denseRows, IntUnaryOperator updates) {
    int keyed = layout.hasKey() ? wholeRows - denseRows : 0;
    long pages = index.pagesToWrite(keyed);
    for (OrderedIndex ordered : orders.all().toList()) {
      long moves = IntStream.of(ordered.order).map(updates).asLongStream().sum();
      pages += ordered.pagesToWrite(ordered == orders.ofKey ? keyed : wholeRows + 2 * moves);
    }
    return pages;
  }

  /**
   * Adds an order, unless it has it. It can be searched after {@link #catchUp}. Nobody else may see
   * the table yet.
   */
  public void addOrder(int[] order) {
    if (!hasOrder(order)) {
      orders.add(OrderedIndex.unbuilt(order.clone(), pager, retirer));
    }
  }

  /**
   * Drops an order, unless the key or a UNIQUE constraint needs it. Nobody else may see the table
   * yet.
   */
  public void dropOrder(int[] order) {
    OrderedIndex found = orders.find(order);
    if (found != null && found != orders.ofKey && !isUnique(order)) {
      orders.drop(found);
    }
  }

  /**
   * Lets the orders fall behind until {@link #catchUp}, but for those by which UNIQUE constraints
   * are checked. Nobody else may see the table yet.
   */
  public void deferOrders() {
    orders.defer(this, order -> !isUnique(order), pager);
  }

  /** Does the same for all orders and the key index, so that no row can be searched for at all. */
  public void deferAllIndexes() {
    orders.defer(this, order -> true, pager);
    index.defer(this);
  }

  /**
   * Brings all indexes up to date, in bulk and within the memory budget. Call it outside any guard.
   *
   * @param checkLimits is called often. If it throws, the table can only be discarded
   */
  public void catchUp(Runnable checkLimits) {
    index.catchUp(this, checkLimits);
    orders.catchUp(this, pager, checkLimits);
  }

  /** Returns how many rows are to be added one by one before {@link #appendPage} may be called. */
  public int rowsBeforeNextPage() {
    return allocator.beforeNextPage();
  }

  /** Fills an allocated row id from a row that starts at {@code at}. */
  public void insert(int rowId, long[] cells, @Nullable Object[] objects, int at) {
    for (int column = 0; column < columns.length; column++) {
      store(rowId, column, cells, objects, at);
    }
    live.write(rowId, 1);
    rowCount.increment();
    if (layout.generatesKeys) {
      noteKey(cells[at + layout.keyColumns[0]]);
    }
    if (layout.hasKey()) {
      addToIndex(rowId);
    }
    orders.addRow(this, rowId);
  }

  /**
   * Adds a whole page of rows, given by column, at the end of an unpublished fork. If the table has
   * a key or an order, {@link #indexAppended} must follow for each row.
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
      noteKey(LongStream.of(cells[layout.keyColumns[0]]).max().orElseThrow());
    }
  }

  /** Makes a row of an appended page findable by its key and by all orders. */
  public void indexAppended(int rowId) {
    if (layout.hasKey()) {
      addToIndex(rowId);
    }
    orders.addRow(this, rowId);
  }

  /** Sets a column that is not the key's. */
  public void write(int rowId, int column, long[] cells, @Nullable Object[] objects, int at) {
    if (ordersAny(1L << column)) {
      reorder(new RowUpdate(rowId, new int[] {column}, -1, cells, objects, at));
    } else {
      store(rowId, column, cells, objects, at);
    }
  }

  /**
   * Sets those columns of an update for which {@link #ordersAny} holds, all at once, so that no
   * order ever shows the row with only some of them. The caller writes the others.
   */
  public void reorder(RowUpdate update) {
    orders.update(this, update);
  }

  void store(int rowId, int column, long[] cells, @Nullable Object[] objects, int at) {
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
  public void delete(int rowId) {
    orders.removeRow(this, rowId);
    if (layout.hasKey()) {
      removeFromIndex(rowId);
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

  /** Makes a row that has been written findable by its key, and by the key's order. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // Only the lock's holder writes.
  private void addToIndex(int rowId) {
    assert pager.isWriting() : "The key index is changed only inside a guard for writing";
    long code = keyCodeAt(rowId);
    synchronized (indexLock) {
      if (layout.hasCellKey && firstKey == Cells.NULL) {
        // NULL means "not set", so a row that would give that first key is not dense.
        firstKey = code - rowId == Cells.NULL ? 0 : code - rowId;
      }
      if (!isDense(code, rowId)) {
        index.add(code, rowId);
      } else {
        densePrefix = rowId == densePrefix ? rowId + 1 : densePrefix;
        if (isInKeyOrder(rowId)) {
          orders.densePages.add(rowId);
          return;
        }
      }
    }
    Objects.requireNonNull(orders.ofKey).add(this, rowId);
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Only the lock's holder writes.
  private void removeFromIndex(int rowId) {
    assert pager.isWriting() : "The key index is changed only inside a guard for writing";
    long code = keyCodeAt(rowId);
    synchronized (indexLock) {
      densePrefix = Math.min(densePrefix, rowId);
      if (!isDense(code, rowId)) {
        index.remove(code, rowId);
      } else if (isInKeyOrder(rowId)) {
        orders.densePages.remove(rowId, this);
        return;
      }
    }
    Objects.requireNonNull(orders.ofKey).remove(this, rowId);
  }

  private boolean isUnique(int[] order) {
    return layout.uniques.stream().anyMatch(unique -> Arrays.equals(unique.columns(), order));
  }

  private static ColumnPages[] shared(ColumnPages[] columns, Consumer<Page> retirer) {
    ColumnPages[] shared = new ColumnPages[columns.length];
    Arrays.setAll(shared, column -> columns[column].share(retirer));
    return shared;
  }

  private static RowIdAllocator findFreeRowIds(TableVersion version, Pager pager) {
    FreeRowIds free = new FreeRowIds();
    if (version.rowCount < version.end()) {
      free.add(0, version.end());
      version.forEachRow(pager, free::remove);
    }
    return new RowIdAllocator(free, version.end());
  }

  private void noteKey(long key) {
    if (isPublished()) {
      sequence.advanceTo(key);
    } else {
      forkKeys.note(key);
    }
  }
}

package io.qcc.store.txn;

import io.qcc.store.core.ForeignKey;
import io.qcc.store.core.TableDescriptor;
import io.qcc.store.core.TableHandle;
import io.qcc.store.disk.Encoder;
import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
import io.qcc.store.table.Layout;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.RedoRecords;
import io.qcc.store.table.RowBuffer;
import io.qcc.store.table.RowKey;
import io.qcc.store.table.RowRules;
import io.qcc.store.table.RowUpdate;
import io.qcc.store.table.TableVersion;
import io.qcc.store.table.UniqueColumns;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.PeekableIntIterator;
import org.roaringbitmap.RoaringBitmap;

/**
 * A private, copy-on-write version of a table that the transaction holds whole. It takes the
 * table's place at the commit. Its pages can be evicted, so it may change more rows than memory
 * holds. Confined to one thread.
 *
 * <p>It collects the redo records of its changes until they outgrow {@link #MAX_LOGGED_BYTES}. From
 * then on, only a checkpoint can make it durable.
 *
 * <p>After many changes its orders fall behind, but for those of UNIQUE constraints, since to enter
 * rows in bulk is much faster. So {@link #catchUp} comes before a search by them, and the commit.
 */
public final class TableFork {
  static final int MAX_LOGGED_BYTES = 1 << 20;
  private static final int CHANGES_BEFORE_DEFERRING = 1024;

  final TableHandle handle;
  final LiveTable table;

  private final Pager pager;
  private final TableVersion base;
  private final @Nullable RowChecker checker;
  private final UniqueChecker uniques;
  private final BitSet referenceColumns = new BitSet();

  /** The rows whose references may have changed. It stays empty if the table has no foreign key. */
  private final RoaringBitmap writtenRows = new RoaringBitmap();

  private final RoaringBitmap deletedRows = new RoaringBitmap();

  /** The changes since the orders last caught up. */
  private long changes;

  /** Null if the store has no log, or the changes have outgrown it. */
  private @Nullable Encoder redo;

  TableFork(TableDescriptor descriptor, TableVersion base, LiveTable table) {
    this.handle = descriptor.handle();
    this.pager = handle.database.pager;
    this.base = base;
    this.table = table;
    this.checker = RowChecker.of(handle.database, table);
    this.uniques = new UniqueChecker(table, pager);
    this.redo = handle.database.isDurable() ? new Encoder() : null;
    for (ForeignKey foreignKey : descriptor.outgoing()) {
      IntStream.of(foreignKey.columns()).forEach(referenceColumns::set);
    }
  }

  public Layout layout() {
    return table.layout;
  }

  public RowRules rules() {
    return handle.database.rulesOf(layout());
  }

  /** Returns a new key for a row that is going to be added. */
  public long generateKey() {
    return table.generateKey();
  }

  /** Throws if any row breaks a NOT NULL or a CHECK, as one that is new to the table may find. */
  public void checkAllRows(Runnable checkStop) {
    for (int rowId = 0; checker != null && rowId < table.end(); rowId++) {
      checkStop.run();
      checker.checkStored(rowId);
    }
  }

  /** Builds the order of a constraint that is new to the table, and throws if it has a repeat. */
  public void requireUnique(UniqueColumns unique, Runnable checkLimits) {
    catchUp(checkLimits);
    uniques.checkAll(unique, checkLimits);
  }

  /** Throws if the updates so far have repeated a unique value. The commit calls this too. */
  public void checkUpdatedValues(Runnable checkLimits) {
    uniques.checkUpdated(checkLimits);
  }

  /** Adds a row, or throws if its key is NULL or taken, or it breaks a constraint. */
  public void insert(RowBuffer row) {
    if (checker != null) {
      checker.checkNew(row);
    }
    write(
        () -> {
          if (layout().hasKey()) {
            requireNewKey(
                layout().keyIn(layout().keyColumns, i -> row.cells[i], i -> row.objects[i]),
                Integer.MAX_VALUE);
          }
          int rowId = table.allocate(false);
          noteWritten(rowId);
          log(out -> RedoRecords.insert(out, table, rowId, row.cells, row.objects, 0));
          table.insert(rowId, row.cells, row.objects, 0);
          uniques.check(rowId);
        });
  }

  /** Returns how many rows must be inserted one by one before a page can be appended. */
  public int rowsBeforeNextPage() {
    return table.rowsBeforeNextPage();
  }

  /**
   * Adds a page of rows by column, when {@link #rowsBeforeNextPage} is 0.
   *
   * @param atRow is told the offset of each row before its key is checked
   */
  public void appendPage(long[][] cells, @Nullable Object[][] objects, IntConsumer atRow) {
    for (int offset = 0; checker != null && offset < Page.CELLS; offset++) {
      atRow.accept(offset);
      checker.checkNew(cells, objects, offset);
    }
    redo = null;
    int first = table.end();
    table.deferOrders();
    write(() -> table.appendPage(cells, objects));
    if (!referenceColumns.isEmpty()) {
      writtenRows.add((long) first, (long) first + Page.CELLS);
    }
    boolean isIndexed = !table.orders().isEmpty();
    for (int offset = 0; isIndexed && offset < Page.CELLS; offset++) {
      int rowId = first + offset;
      atRow.accept(offset);
      write(
          () -> {
            if (layout().hasKey()) {
              requireNewKey(table.keyAt(rowId, layout().keyColumns), rowId);
            }
            table.indexAppended(rowId);
            uniques.check(rowId);
          });
    }
  }

  /** Sets some columns, none of them the key's, to their values in a buffer. */
  public void update(int rowId, int[] columns, RowBuffer row) {
    write(
        () -> {
          if (table.secondaryOrderCount() > 0) {
            table.reorder(new RowUpdate(rowId, columns, -1, row.cells, row.objects, 0));
          }
          for (int column : columns) {
            if (referenceColumns.get(column)) {
              noteWritten(rowId);
            }
            uniques.noteUpdate(rowId, column);
            log(out -> RedoRecords.update(out, table, rowId, column, row.cells, row.objects, 0));
            table.write(rowId, column, row.cells, row.objects, 0);
          }
        });
    if (checker != null) {
      checker.checkUpdated(rowId, columns);
    }
  }

  public void delete(int rowId) {
    deletedRows.add(rowId);
    noteWritten(rowId);
    log(out -> RedoRecords.delete(out, table, rowId));
    write(() -> table.delete(rowId));
  }

  public List<int[]> orders() {
    return table.orders();
  }

  /**
   * Adds an order and builds it, unless the table has it. It often calls {@code checkLimits}, which
   * may throw to end the transaction.
   */
  public void addOrder(int[] order, Runnable checkLimits) {
    redo = null;
    table.addOrder(order);
    catchUp(checkLimits);
  }

  /** Drops an order, unless the key or a UNIQUE constraint needs it. */
  public void dropOrder(int[] order) {
    redo = null;
    table.dropOrder(order);
  }

  /** Makes all its orders current. Call it outside any guard. */
  public void catchUp() {
    catchUp(() -> {});
  }

  /** Does the same, and often calls {@code checkLimits}, which may throw to end the transaction. */
  public void catchUp(Runnable checkLimits) {
    changes = 0;
    table.catchUp(checkLimits);
  }

  /** Whether the store is durable, and the log cannot make this fork so. */
  boolean needsCheckpoint() {
    return redo == null && handle.database.isDurable();
  }

  Encoder redo() {
    return Objects.requireNonNull(redo);
  }

  boolean contains(RowKey key) {
    return pager.reading(() -> table.rowIdOf(key) >= 0);
  }

  TableDelta delta() {
    return new Delta();
  }

  private void write(Runnable change) {
    if (++changes == CHANGES_BEFORE_DEFERRING) {
      table.deferOrders();
    }
    pager.evictIfOverBudget();
    pager.write(change);
  }

  private void noteWritten(int rowId) {
    if (!referenceColumns.isEmpty()) {
      writtenRows.add(rowId);
    }
  }

  /** Throws unless the key is whole, and no row below the given row id has it. */
  private void requireNewKey(@Nullable RowKey key, int rowId) {
    if (key == null) {
      throw Violations.nullKey(layout());
    } else if (table.hasEarlier(key, rowId)) {
      throw Violations.duplicateKey(layout(), key);
    }
  }

  private void log(Consumer<Encoder> writer) {
    if (redo != null) {
      writer.accept(redo);
      redo = redo.size() > MAX_LOGGED_BYTES ? null : redo;
    }
  }

  private final class Delta implements TableDelta {
    @Override
    public void forEachWrittenReference(int[] columns, ReferenceVisitor visitor) {
      for (PeekableIntIterator rows = writtenRows.getIntIterator(); rows.hasNext(); ) {
        int rowId = rows.next();
        pager.evictIfOverBudget();
        visitor.visit(
            rowId < base.end() ? base.scanKey(rowId, columns) : null,
            pager.reading(() -> table.keyAt(rowId, columns)));
      }
    }

    @Override
    public IntPredicate writtenRows(int[] columns) {
      return writtenRows::contains;
    }

    @Override
    public boolean mayRemoveKeys() {
      return !deletedRows.isEmpty();
    }

    @Override
    public int removedKeyCount() {
      return deletedRows.getCardinality();
    }

    @Override
    public boolean allRemovedKeysMatch(Predicate<RowKey> test) {
      for (PeekableIntIterator rows = deletedRows.getIntIterator(); rows.hasNext(); ) {
        int rowId = rows.next();
        pager.evictIfOverBudget();
        RowKey key = rowId < base.end() ? base.scanKey(rowId, layout().keyColumns) : null;
        if (key != null && !contains(key) && !test.test(key)) {
          return false;
        }
      }
      return true;
    }

    @Override
    public boolean removes(RowKey key) {
      return mayRemoveKeys() && !contains(key);
    }
  }
}

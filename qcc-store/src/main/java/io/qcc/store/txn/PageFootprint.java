package io.qcc.store.txn;

import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.LiveTable;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Estimates the memory of the pages that a commit's rows lie in. Nothing is evicted while a commit
 * is applied, so those must all fit in the heap, whatever the budget.
 */
final class PageFootprint implements ChangeVisitor {
  private static final long MAX_BYTES = Runtime.getRuntime().maxMemory() / 4;

  /** A page of objects is taken to be at most this many times larger than one of cells. */
  private static final int OBJECT_FACTOR = 64;

  private final Map<LiveTable, Written> tables = new HashMap<>();

  private PageFootprint() {}

  /** Throws if the pages would not fit. The row ids must have been allocated. */
  static void requireRoomFor(RowWriteSet rows) {
    long atMost =
        rows.changeCount()
            * (rows.copies.width() + 3L + 2L * mostOrders(rows.copies))
            * Pager.PLAIN_BYTES
            * (rows.copies.hasObjects() ? OBJECT_FACTOR : 1);
    if (atMost > MAX_BYTES) {
      PageFootprint footprint = new PageFootprint();
      rows.forEachChange(footprint);
      footprint.addAccumulatedRows(rows);
      if (footprint.bytes() > MAX_BYTES) {
        throw Refusal.LIMIT_EXCEEDED.of(
            "A transaction may write pages of at most a quarter of the heap: split it, or use SQL");
      }
    }
  }

  @Override
  public void insert(LiveTable table, int rowId, long[] cells, @Nullable Object[] objects, int at) {
    boolean isDense =
        table.layout.hasCellKey && table.isDense(cells[at + table.layout.keyColumns[0]], rowId);
    addWholeRow(table, rowId, isDense);
  }

  @Override
  public void update(
      LiveTable table, int rowId, int column, long[] cells, @Nullable Object[] objects, int at) {
    Written written = writtenIn(table);
    written.columnsOf(rowId).set(column);
    written.updates[column]++;
  }

  @Override
  public void delete(LiveTable table, int rowId) {
    addWholeRow(table, rowId, rowId < table.densePrefix());
  }

  private static int mostOrders(RowCopies copies) {
    int most = 0;
    for (int number = 0; number < copies.tableCount(); number++) {
      most = Math.max(most, copies.table(number).secondaryOrderCount());
    }
    return most;
  }

  /** The commit reads all their columns. */
  private void addAccumulatedRows(RowWriteSet rows) {
    Accumulations accumulations = rows.accumulations();
    int first = accumulations == null ? rows.changeCount() : accumulations.firstChange();
    for (int i = first; i < rows.changeCount(); i++) {
      int slot = rows.changedSlot(i);
      LiveTable table = rows.copies.tableOf(slot);
      writtenIn(table).columnsOf(rows.copies.storedRowId(slot)).set(0, table.columns.length);
    }
  }

  private void addWholeRow(LiveTable table, int rowId, boolean isDense) {
    Written written = writtenIn(table);
    written.columnsOf(rowId).set(0, table.columns.length);
    written.wholeRows++;
    written.denseRows += isDense ? 1 : 0;
  }

  private Written writtenIn(LiveTable table) {
    return tables.computeIfAbsent(table, absent -> new Written(table));
  }

  private long bytes() {
    return tables.entrySet().stream().mapToLong(each -> each.getValue().bytes(each.getKey())).sum();
  }

  private static final class Written {
    private final Map<Integer, BitSet> columnsByPage = new HashMap<>();

    /** Each insert and delete also writes a page of the live marks, and one of each index. */
    private int wholeRows;

    private int denseRows;

    /** By column, the rows in which it is set. */
    private final int[] updates;

    Written(LiveTable table) {
      updates = new int[table.columns.length];
    }

    BitSet columnsOf(int rowId) {
      return columnsByPage.computeIfAbsent(rowId >>> Page.SHIFT, absent -> new BitSet());
    }

    long bytes(LiveTable table) {
      long bytes =
          (long) Pager.PLAIN_BYTES
              * (table.indexPagesToWrite(wholeRows, denseRows, column -> updates[column])
                  + Math.min(wholeRows, columnsByPage.size()));
      for (Map.Entry<Integer, BitSet> page : columnsByPage.entrySet()) {
        bytes +=
            page.getValue().stream()
                .mapToLong(column -> table.columns[column].bytesToWrite(page.getKey()))
                .sum();
      }
      return bytes;
    }
  }
}

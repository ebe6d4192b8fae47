package io.qcc.store.lookup;

import io.qcc.store.core.ReadView;
import io.qcc.store.page.Pager;
import io.qcc.store.table.KeyRange;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.RowCursor;
import io.qcc.store.table.RowKey;
import io.qcc.store.table.TableState;
import io.qcc.store.table.TableVersion;
import java.util.Collections;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** Reads a table's stored rows, under an overlay if it has one. */
public final class StoredTable implements TableReader {
  final TableState table;
  final Pager pager;
  final @Nullable Overlay overlay;

  StoredTable(TableState table, Pager pager, @Nullable Overlay overlay) {
    this.table = table;
    this.pager = pager;
    this.overlay = overlay;
  }

  /** Returns a reader of a snapshot's table. */
  public static TableReader frozen(TableVersion table, Pager pager) {
    return new StoredTable(table, pager, null);
  }

  /** Returns a reader of a live table, as a view shows it. */
  public static TableReader asOf(ReadView view, LiveTable table, Pager pager) {
    return new StoredTable(table, pager, new OldRows(view, table));
  }

  @Override
  public Iterator<@Nullable Object[]> find(Search search) {
    return search.isByKey(table.layout) ? findByKey(search) : merged(search);
  }

  /**
   * One stored row needs no merging, unless the overlay hides it. If there is none, the overlay may
   * have the key's row.
   */
  private Iterator<@Nullable Object[]> findByKey(Search search) {
    RowKey key = search.keyIn(table.layout);
    if (key == null) {
      return Collections.emptyIterator();
    }
    pager.evictIfOverBudget();
    @Nullable Object[] row =
        pager.<@Nullable Object @Nullable []>reading(() -> read(key, search.columns()));
    if (overlay != null
        && overlay.refresh()
        && (row == null || overlay.hides((int) RowOrder.idOf(row)))) {
      return merged(search);
    }
    return row == null
        ? Collections.emptyIterator()
        : Collections.<@Nullable Object[]>singleton(row).iterator();
  }

  private @Nullable Object @Nullable [] read(RowKey key, int[] columns) {
    if (overlay != null) {
      overlay.requireValid();
    }
    int rowId = table.rowIdOf(key);
    return rowId < 0 ? null : table.valuesAndId(rowId, columns);
  }

  private Iterator<@Nullable Object[]> merged(Search search) {
    KeyRange range = search.rangeIn(table.layout);
    return range == null ? Collections.emptyIterator() : new MergedRows(this, search, range);
  }

  /** Returns the stored rows of a range. A key's cursor is asked once, for two rows. */
  RowCursor open(Search search, KeyRange range) {
    if (search.isByKey(table.layout)) {
      RowKey key = search.keyPrefixIn(range, table.layout);
      return rowIds -> {
        rowIds[0] = table.rowIdOf(key);
        return rowIds[0] < 0 ? 0 : 1;
      };
    } else if (search.order().length == 0) {
      return new AllRows(table);
    }
    return table.seek(search.order(), range, search.descending());
  }

  /** Goes over a table by its row ids. */
  private static final class AllRows implements RowCursor {
    private final TableState table;
    private int next;

    AllRows(TableState table) {
      this.table = table;
    }

    @Override
    public int next(int[] rowIds) {
      int count = 0;
      for (int end = table.end(); next < end && count < rowIds.length; next++) {
        if (table.isLive(next)) {
          rowIds[count++] = next;
        }
      }
      return count;
    }
  }
}

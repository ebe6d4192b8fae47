package io.qcc.store.lookup;

import io.qcc.store.page.ColumnPages;
import io.qcc.store.table.KeyRange;
import io.qcc.store.table.RowCursor;
import io.qcc.store.table.TableState;
import io.qcc.store.value.Cells;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.NavigableSet;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one search: the stored ones, a batch in each guard, merged with those of an overlay.
 *
 * <p>The overlay may grow during the search, as commits change the table. So it is asked only after
 * each batch has been read. A row that it does not hide by then has not changed since the search
 * began. The cursor gives such rows exactly once and in order, so the last of them marks a place up
 * to which every row is accounted for: it is either among them, or in the overlay. The overlay's
 * rows are merged in up to that place. One that joins the overlay later, and lies before the place,
 * has been given already with the same values, or dropped by the filter for them.
 */
final class MergedRows implements Iterator<@Nullable Object[]> {
  /** Nothing is evicted inside a guard, so this bounds the pages that one guard brings in. */
  private static final int CELLS_PER_GUARD = 256;

  private static final int MAX_BATCH = 128;

  /** A filter may drop most rows, so the number that is wanted says little of those to read. */
  private static final int MIN_FILTERED_BATCH = 32;

  private final StoredTable source;
  private final Search search;

  private final int[] rowIds;

  private final long[] cells;
  private final RowCursor cursor;
  private final Comparator<@Nullable Object[]> order;
  private boolean ended;
  private int dropped;

  private final List<@Nullable Object[]> batch = new ArrayList<>();
  private int taken;

  // The overlay's rows that go with the batch, and the first of them that has not been given. They
  // are taken one by one, since a LIMIT may want few of many.
  private Iterator<@Nullable Object[]> others = Collections.emptyIterator();
  private @Nullable Object @Nullable [] nextOther;

  /** The place that the earlier batches have reached, or null at the start. */
  private @Nullable Object @Nullable [] reached;

  MergedRows(StoredTable source, Search search, KeyRange range) {
    this.source = source;
    this.search = search;
    this.cursor = source.open(search, range);
    this.order = search.sorting(search.order());
    long wanted =
        search.filter().isEmpty() ? search.wanted() : Math.max(MIN_FILTERED_BATCH, search.wanted());
    long size = Math.min(wanted, CELLS_PER_GUARD / Math.max(1, search.columns().length));
    this.rowIds =
        new int
            [search.isByKey(source.table.layout)
                ? 2
                : (int) Math.max(2, Math.min(MAX_BATCH, size))];
    this.cells = new long[rowIds.length];
  }

  @Override
  public boolean hasNext() {
    while (taken == batch.size() && nextOther == null && !ended) {
      batch.clear();
      taken = 0;
      source.pager.evictIfOverBudget();
      source.pager.read(this::readBatch);
      search.filter().onDropped.accept(dropped);
      Overlay overlay = source.overlay;
      if (overlay != null && overlay.refresh()) {
        merge(overlay);
      } else if (!batch.isEmpty()) {
        reached = batch.get(batch.size() - 1);
      }
    }
    return taken < batch.size() || nextOther != null;
  }

  @Override
  public @Nullable Object[] next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    @Nullable Object[] other = nextOther;
    if (other == null || (taken < batch.size() && order.compare(batch.get(taken), other) < 0)) {
      return batch.get(taken++);
    }
    nextOther = others.hasNext() ? others.next() : null;
    return other;
  }

  private void readBatch() {
    if (source.overlay != null) {
      source.overlay.requireValid();
    }
    TableState table = source.table;

    int found = cursor.next(rowIds);
    ended = found < rowIds.length;
    int count = search.filter().keep(table, rowIds, found, cells);
    dropped = found - count;
    for (int i = 0; i < count; i++) {
      @Nullable Object[] row = new Object[table.columns.length + 1];
      row[table.columns.length] = (long) rowIds[i];
      batch.add(row);
    }
    for (int column : search.columns()) {
      readColumn(table, column);
    }
  }

  /** The rows lie far apart. A tight loop lets the processor wait for many of them at once. */
  private void readColumn(TableState table, int column) {
    ColumnPages pages = table.columns[column];
    if (pages.holdsObjects) {
      for (int i = 0; i < batch.size(); i++) {
        batch.get(i)[column] = pages.object(rowIds[i]);
      }
    } else {
      pages.read(rowIds, 0, batch.size(), cells, 1, 0);
      for (int i = 0; i < batch.size(); i++) {
        batch.get(i)[column] = Cells.toValue(table.layout.types[column], cells[i]);
      }
    }
  }

  private void merge(Overlay overlay) {
    int width = source.table.columns.length;
    batch.removeIf(row -> overlay.hides((int) RowOrder.idOf(row)));
    if (batch.isEmpty() && !ended) {
      return;
    }

    @Nullable Object[] from =
        reached != null ? reached : RowOrder.edgeOf(search, width, search.descending());
    @Nullable Object[] to =
        ended ? RowOrder.edgeOf(search, width, !search.descending()) : batch.get(batch.size() - 1);
    // A range may be empty, and the stored rows may lie a little beyond its ends.
    if (order.compare(from, to) < 0) {
      NavigableSet<@Nullable Object[]> all = overlay.rowsIn(search.order());
      others =
          (search.descending() ? all.descendingSet() : all)
              .subSet(from, false, to, true)
              .iterator();
      nextOther = others.hasNext() ? others.next() : null;
    }
    reached = to;
  }
}

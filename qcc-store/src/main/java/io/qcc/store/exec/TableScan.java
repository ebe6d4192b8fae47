package io.qcc.store.exec;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.kernel.Batch;
import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.PackedPage;
import io.qcc.store.page.Page;
import io.qcc.store.page.SelectionVector;
import io.qcc.store.table.TableVersion;
import io.qcc.store.tree.Node;
import io.qcc.store.vector.Dictionary;
import io.qcc.store.vector.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.PeekableIntIterator;
import org.roaringbitmap.RoaringBitmap;

/**
 * Reads a table, with a few pages as a morsel. It skips pages by an index and by their zone maps,
 * then drops rows by tests on packed columns, and only then computes the other conditions.
 */
final class TableScan {
  /** A join's keys are tried on so many pages, and not used if they pass more than this share. */
  private static final int PAGES_TO_TRY = 4;

  private static final double MAX_PASS_RATE = 0.85;

  /** A smaller table has smaller morsels, so that there are at least so many for the threads. */
  private static final int MIN_MORSELS = 32;

  private static final int MAX_PAGES_PER_MORSEL = 8;

  private final Node.Scan node;
  private final TableVersion table;
  private final QueryBudget budget;
  private final Set<Expr.ColumnRef> columns;

  /** The rows that an index has found, or null for all. */
  private final @Nullable RoaringBitmap candidates;

  private final int[] pages;
  private final int pagesPerMorsel;
  private final List<ColumnPages> prefetched;
  private final List<Zone> tested;
  private final List<Zone> zones;
  private final List<Supplier<PackedColumnFilter>> keyFilters;
  private final List<Expr> computed;

  private TableScan(Node.Scan node, List<Expr> filters, Demand demand, QueryBudget budget) {
    this.node = node;
    this.table = node.table();
    this.budget = budget;
    this.computed = filters.stream().filter(filter -> Zone.of(filter) == null).toList();
    this.columns = demand.plus(computed).columns();
    this.candidates =
        AccessChooser.choose(node, filters, demand.filters(), budget)
            .map(access -> access.search().get())
            .orElse(null);
    this.pages = IntStream.of(pagesToRead()).filter(node::includes).toArray();
    this.tested = Zone.of(filters);
    this.zones = new ArrayList<>(tested);
    for (Demand.KeyFilter filter : demand.filters()) {
      zones.add(
          new Zone(filter.column().column(), filter.bitmap().least, filter.bitmap().greatest));
    }
    this.pagesPerMorsel = Math.max(1, Math.min(MAX_PAGES_PER_MORSEL, pages.length / MIN_MORSELS));
    this.prefetched =
        Stream.concat(
                zones.stream().map(Zone::column), columns.stream().map(Expr.ColumnRef::column))
            .filter(column -> column != Expr.ColumnRef.ROW_ID)
            .distinct()
            .map(column -> table.columns[column])
            .toList();
    this.keyFilters =
        demand.filters().stream()
            .map(keys -> PackedColumnFilter.of(keys, table))
            .filter(this::dropsRows)
            .toList();
  }

  /** The filters are the node's, with the values of their subqueries. */
  static Pipeline open(Node.Scan node, List<Expr> filters, Demand demand, QueryBudget budget) {
    TableScan scan = new TableScan(node, filters, demand, budget);
    return new Pipeline(
        (scan.pages.length + scan.pagesPerMorsel - 1) / scan.pagesPerMorsel,
        () -> scan.new PageCursor().where(scan.computed));
  }

  private int[] pagesToRead() {
    if (candidates == null) {
      return IntStream.range(0, table.pageCount()).toArray();
    }
    IntStream.Builder found = IntStream.builder();
    for (long row = candidates.nextValue(0); row >= 0; ) {
      int page = (int) row >>> Page.SHIFT;
      found.add(page);
      row = candidates.nextValue((page + 1) << Page.SHIFT);
    }
    return found.build().toArray();
  }

  /**
   * It is decided here and not by each thread, since a row that gets through may cause a failure.
   */
  private boolean dropsRows(Supplier<PackedColumnFilter> keys) {
    if (pages.length < 4 * PAGES_TO_TRY) {
      return true;
    }
    PackedColumnFilter filter = keys.get();
    SelectionVector rows = new SelectionVector(new int[Page.CELLS]);
    for (int i = 0; i < PAGES_TO_TRY; i++) {
      rows.startWithAll();
      filter.apply(pages[(2 * i + 1) * pages.length / (2 * PAGES_TO_TRY)], rows);
    }
    return filter.passRate() <= MAX_PASS_RATE;
  }

  private final class PageCursor extends Cursor {
    private final int[] offsets = batch.lane(batch.addLane());
    private final SelectionVector selection = new SelectionVector(offsets);
    private final PackedColumnFilter[] filters =
        Stream.concat(
                tested.stream().map(zone -> PackedColumnFilter.of(zone, table)),
                keyFilters.stream().map(Supplier::get))
            .toArray(PackedColumnFilter[]::new);
    private int page;
    // These are indexes into the pages.
    private int next;
    private int end;

    @SuppressWarnings("unused") // Storing it keeps the loads that make it.
    private int prefetchedBytes;

    PageCursor() {
      super(new Batch(budget));
      for (Expr.ColumnRef column : columns) {
        batch.bind(
            column,
            0,
            column.column() == Expr.ColumnRef.ROW_ID
                ? this::readRowIds
                : new ColumnReader(table.columns[column.column()]));
      }
    }

    @Override
    void seek(int morsel) {
      next = morsel * pagesPerMorsel;
      end = Math.min(pages.length, next + pagesPerMorsel);
      prefetchedBytes = table.live.prefetch(pages, next, end);
      for (ColumnPages column : prefetched) {
        prefetchedBytes += column.prefetch(pages, next, end);
      }
    }

    @Override
    boolean next() {
      while (next < end) {
        page = pages[next++];
        budget.check();
        if (selectRows()) {
          return true;
        }
      }
      return false;
    }

    private boolean selectRows() {
      node.pager().evictIfOverBudget();
      for (Zone zone : zones) {
        if (zone.excludes(table, page)) {
          return false;
        }
      }
      startSelection();
      Arrays.sort(filters, PackedColumnFilter.CHEAPEST_FIRST);
      for (int i = 0; i < filters.length && selection.count() > 0; i++) {
        filters[i].apply(page, selection);
      }
      if (selection.count() > 0 && table.live.packed(page).hasNull) {
        selection.keepWithin(table.live.packed(page), 1, 1);
      }
      selection.list();
      batch.start(selection.count());
      return selection.count() > 0;
    }

    private void startSelection() {
      if (candidates == null) {
        selection.startWithAll();
        return;
      }
      PeekableIntIterator rows = candidates.getIntIterator();
      rows.advanceIfNeeded(page << Page.SHIFT);
      int count = 0;
      while (rows.hasNext() && rows.peekNext() >>> Page.SHIFT == page) {
        offsets[count++] = Page.offsetOf(rows.next());
      }
      selection.start(count);
    }

    private void readRowIds(int[] rows, int count, Vector out) {
      long[] cells = out.room(count);
      for (int i = 0; i < count; i++) {
        cells[i] = (long) page << Page.SHIFT | rows[i];
      }
    }

    private final class ColumnReader implements Batch.Reader {
      private final ColumnPages column;
      private Dictionary dictionary = new Dictionary();
      private int pageOfDictionary = -1;

      ColumnReader(ColumnPages column) {
        this.column = column;
      }

      @Override
      public void read(int[] rows, int count, Vector out) {
        PackedPage packed = column.packed(page);
        packed.gather(rows, count, out.room(count));
        if (column.holdsObjects) {
          Object[] entries = packed.entries();
          // A page that was evicted meanwhile comes back with the same codes.
          if (pageOfDictionary != page && entries != null) {
            dictionary = new Dictionary(entries);
            pageOfDictionary = page;
          }
          out.dictionary = dictionary;
        }
      }
    }
  }
}

package io.qcc.store.query;

import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
import io.qcc.store.plan.IndexDefinition;
import io.qcc.store.table.KeyRange;
import io.qcc.store.table.RowCursor;
import io.qcc.store.table.RowKey;
import io.qcc.store.table.TableVersion;
import io.qcc.store.table.UniqueColumns;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.roaringbitmap.RoaringBitmap;

/**
 * Chooses how to find the rows of a query's root table: by its key, by one of its orders, or by a
 * scan. It counts the rows that each order would give, which reads a page for hundreds of them.
 */
final class AccessChooser {
  /** To take a row from an index costs about as much as to scan this many. */
  private static final int ROWS_PER_ENTRY = 64;

  /** So few rows cost next to nothing either way, so they are always searched for. */
  private static final int FEW_ROWS = 1024;

  private static final int ROWS_PER_GUARD = 1024;

  /** A way to find candidates, which the filters then check. */
  record Access(String name, Supplier<RoaringBitmap> search) {}

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record NamedOrder(String name, int[] columns) {}

  private AccessChooser() {}

  /** Returns nothing if a scan is cheaper. */
  static Optional<Access> choose(From from, Context context) {
    if (from.root() < 0) {
      return Optional.empty();
    }
    TableVersion table = from.rootTable();
    if (context.snapshot().version.tables().get(table.layout.name()) != table) {
      return Optional.empty();
    }
    IndexRanges wanted = new IndexRanges(from);
    List<Object> key = table.layout.hasKey() ? wanted.pointOn(table.layout.keyColumns) : null;
    return key != null
        ? Optional.of(new Access("its key", () -> byKey(table, key, context.snapshot().pager)))
        : byNarrowestOrder(from, wanted, context);
  }

  private static Optional<Access> byNarrowestOrder(From from, IndexRanges wanted, Context context) {
    TableVersion table = from.rootTable();
    Access best = null;
    long fewest = Math.max(FEW_ROWS, table.rowCount / ROWS_PER_ENTRY) + 1L;
    for (NamedOrder order : ordersOf(table, context)) {
      // A view's earlier snapshot may have the table from before an index was made.
      if (wanted.narrows(order.columns) && table.hasOrder(order.columns)) {
        List<KeyRange> ranges = wanted.in(order.columns);
        long rows = count(table, order.columns, ranges, fewest, context);
        if (rows < fewest) {
          fewest = rows;
          best = new Access(order.name, () -> search(table, order.columns, ranges, context));
        }
      }
    }
    boolean pays =
        best != null
            && (fewest <= FEW_ROWS || fewest * ROWS_PER_ENTRY <= rowsToScan(from, context));
    return pays ? Optional.ofNullable(best) : Optional.empty();
  }

  private static List<NamedOrder> ordersOf(TableVersion table, Context context) {
    List<NamedOrder> orders = new ArrayList<>();
    for (IndexDefinition index : context.definitions().indexesOn(table.layout.name())) {
      String kind = index.inverted() ? "the inverted index " : "the ordered index ";
      orders.add(new NamedOrder(kind + index.name(), index.order()));
    }
    for (UniqueColumns unique : table.layout.uniques) {
      orders.add(new NamedOrder("the constraint " + unique.name(), unique.columns()));
    }
    if (table.layout.hasKey()) {
      orders.add(new NamedOrder("its key", table.layout.keyColumns));
    }
    return orders;
  }

  /** Counts the rows of some ranges, until they reach a limit. */
  private static long count(
      TableVersion table, int[] order, List<KeyRange> ranges, long limit, Context context) {
    Pager pager = context.snapshot().pager;
    long rows = 0;
    for (int i = 0; i < ranges.size() && rows < limit; i++) {
      KeyRange range = ranges.get(i);
      long left = limit - rows;
      context.budget().check();
      pager.evictIfOverBudget();
      rows += pager.reading(() -> table.countUpTo(order, range, left));
    }
    return rows;
  }

  /** Counts the rows of the pages that a scan could not skip by their zone maps. */
  private static long rowsToScan(From from, Context context) {
    List<Range> zones = Range.of(from.filters());
    long pages =
        IntStream.range(0, from.rootTable().pageCount())
            .filter(
                page -> {
                  context.snapshot().pager.evictIfOverBudget();
                  return zones.stream().noneMatch(zone -> zone.excludes(from, page));
                })
            .count();
    return pages * Page.CELLS;
  }

  private static RoaringBitmap search(
      TableVersion table, int[] order, List<KeyRange> ranges, Context context) {
    Pager pager = context.snapshot().pager;
    RoaringBitmap rows = new RoaringBitmap();
    int[] batch = new int[ROWS_PER_GUARD];
    for (KeyRange range : ranges) {
      RowCursor cursor = table.seek(order, range, false);
      for (int count = batch.length; count == batch.length; ) {
        context.budget().check();
        pager.evictIfOverBudget();
        count = pager.reading(() -> cursor.next(batch));
        Arrays.sort(batch, 0, count);
        rows.addN(batch, 0, count);
      }
    }
    return rows;
  }

  private static RoaringBitmap byKey(TableVersion table, List<Object> values, Pager pager) {
    RowKey key;
    try {
      key = table.layout.keyOf(values);
    } catch (IllegalArgumentException noSuchValue) {
      return new RoaringBitmap();
    }
    int rowId = pager.reading(() -> table.rowIdOf(key));
    return rowId < 0 ? new RoaringBitmap() : RoaringBitmap.bitmapOf(rowId);
  }
}

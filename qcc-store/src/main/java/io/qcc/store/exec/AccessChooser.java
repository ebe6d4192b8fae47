package io.qcc.store.exec;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
import io.qcc.store.plan.IndexDefinition;
import io.qcc.store.schema.Type;
import io.qcc.store.table.KeyRange;
import io.qcc.store.table.Layout;
import io.qcc.store.table.RowCursor;
import io.qcc.store.table.RowKey;
import io.qcc.store.table.TableVersion;
import io.qcc.store.table.UniqueColumns;
import io.qcc.store.tree.Node;
import io.qcc.store.value.Cells;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Chooses how to find the rows of a table: by its key, by one of its orders, or by a scan. It
 * counts the rows that each order would give, which reads a page for hundreds of them.
 */
public final class AccessChooser {
  /** To take a row from an index costs about as much as to scan this many. */
  private static final int ROWS_PER_ENTRY = 64;

  /** And so does one search for a key of a join. */
  private static final int ROWS_PER_SEARCH = 4096;

  /** So few rows cost next to nothing either way, so they are always searched for. */
  private static final int FEW_ROWS = 1024;

  private static final int ROWS_PER_GUARD = 1024;

  /** A way to find candidates, which the filters then check. */
  record Access(String name, long rows, Supplier<RoaringBitmap> search) {}

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record NamedOrder(String name, int[] columns) {}

  private final Node.Scan scan;
  private final TableVersion table;
  private final Pager pager;
  private final QueryBudget budget;

  private AccessChooser(Node.Scan scan, QueryBudget budget) {
    this.scan = scan;
    this.table = scan.table();
    this.pager = scan.pager();
    this.budget = budget;
  }

  /** Returns the name of what its constant conditions would search, or null for a scan. */
  public static @Nullable String nameOfAccess(Node.Scan scan, QueryBudget budget) {
    List<Expr> known = scan.filters().stream().filter(each -> !each.hasSubquery()).toList();
    return choose(scan, known, List.of(), budget).map(Access::name).orElse(null);
  }

  /** Returns the cost of finding its rows, in rows scanned. Its conditions have no subquery. */
  public static long costOf(Node.Scan scan, QueryBudget budget) {
    return choose(scan, scan.filters(), List.of(), budget)
        .map(access -> access.rows * ROWS_PER_ENTRY)
        .orElseGet(() -> new AccessChooser(scan, budget).rowsToScan(scan.filters()));
  }

  /** Returns nothing if a scan is cheaper. A join above that has few keys counts as a filter. */
  static Optional<Access> choose(
      Node.Scan scan, List<Expr> filters, List<Demand.KeyFilter> ofJoins, QueryBudget budget) {
    AccessChooser chooser = new AccessChooser(scan, budget);
    List<NamedOrder> orders = chooser.orders();
    if (orders.isEmpty()) {
      return Optional.empty();
    }
    List<Expr> all = new ArrayList<>();
    ofJoins.stream()
        .filter(keys -> chooser.areFew(keys, orders))
        .map(AccessChooser::asCondition)
        .forEach(all::add);
    all.addAll(filters);
    IndexRanges wanted = new IndexRanges(all);
    Layout layout = scan.table().layout;
    List<Object> key = layout.hasKey() ? wanted.pointOn(layout.keyColumns) : null;
    return key != null
        ? Optional.of(new Access("its key", 1, () -> chooser.byKey(key)))
        : chooser.byNarrowestOrder(orders, wanted, filters);
  }

  private boolean areFew(Demand.KeyFilter keys, List<NamedOrder> orders) {
    int column = keys.column().column();
    return keys.count() <= table.rowCount / ROWS_PER_SEARCH
        && orders.stream()
            .anyMatch(order -> IntStream.of(order.columns).anyMatch(each -> each == column));
  }

  private static Expr asCondition(Demand.KeyFilter keys) {
    Type type = keys.column().type();
    return Expr.InList.of(
        keys.column(),
        IntStream.range(0, keys.count())
            .<Expr>mapToObj(
                row -> new Expr.Constant(Cells.toValue(type, keys.keys().cells[row]), type))
            .toList());
  }

  private Optional<Access> byNarrowestOrder(
      List<NamedOrder> orders, IndexRanges wanted, List<Expr> filters) {
    Access best = null;
    long fewest = Math.max(FEW_ROWS, table.rowCount / ROWS_PER_ENTRY) + 1L;
    for (NamedOrder order : orders) {
      // A view's earlier snapshot may have the table from before an index was made.
      if (wanted.narrows(order.columns) && table.hasOrder(order.columns)) {
        List<KeyRange> ranges = wanted.in(order.columns);
        long rows = count(order.columns, ranges, fewest);
        if (rows < fewest) {
          fewest = rows;
          best = new Access(order.name, rows, () -> search(order.columns, ranges));
        }
      }
    }
    boolean pays =
        best != null && (fewest <= FEW_ROWS || fewest * ROWS_PER_ENTRY <= rowsToScan(filters));
    return pays ? Optional.ofNullable(best) : Optional.empty();
  }

  private List<NamedOrder> orders() {
    List<NamedOrder> orders = new ArrayList<>();
    for (IndexDefinition index : scan.indexes()) {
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
  private long count(int[] order, List<KeyRange> ranges, long limit) {
    long rows = 0;
    for (int i = 0; i < ranges.size() && rows < limit; i++) {
      KeyRange range = ranges.get(i);
      long left = limit - rows;
      budget.check();
      pager.evictIfOverBudget();
      rows += pager.reading(() -> table.countUpTo(order, range, left));
    }
    return rows;
  }

  /** Counts the rows of the pages that a scan could not skip by their zone maps. */
  private long rowsToScan(List<Expr> filters) {
    List<Zone> zones = Zone.of(filters);
    long pages =
        IntStream.range(0, table.pageCount())
            .filter(
                page -> {
                  pager.evictIfOverBudget();
                  return zones.stream().noneMatch(zone -> zone.excludes(table, page));
                })
            .count();
    return pages * Page.CELLS;
  }

  private RoaringBitmap search(int[] order, List<KeyRange> ranges) {
    RoaringBitmap rows = new RoaringBitmap();
    int[] batch = new int[ROWS_PER_GUARD];
    for (KeyRange range : ranges) {
      RowCursor cursor = table.seek(order, range, false);
      for (int count = batch.length; count == batch.length; ) {
        budget.check();
        pager.evictIfOverBudget();
        count = pager.reading(() -> cursor.next(batch));
        Arrays.sort(batch, 0, count);
        rows.addN(batch, 0, count);
      }
    }
    return rows;
  }

  private RoaringBitmap byKey(List<Object> values) {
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

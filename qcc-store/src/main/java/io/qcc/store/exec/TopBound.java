package io.qcc.store.exec;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.Typing;
import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.Page;
import io.qcc.store.tree.Node;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.RowSorter;
import io.qcc.store.vector.TempTable;
import io.qcc.store.vector.Vector;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds a condition that the first rows of a sorted table all pass, so that its scan can skip most
 * pages. It reads the few pages whose zone maps are the most promising: if those have enough rows,
 * no row that is wanted comes after the last of them. So the latest rows of a log cost a few pages.
 */
final class TopBound {
  /** The trial reads at most one page of so many. */
  private static final int PAGES_PER_TRIED = 8;

  private TopBound() {}

  /** Returns the condition, or none. */
  static List<Expr> of(Node.Sort sort, Node.Scan scan, Execution execution) {
    Expr.SortKey key = sort.keys().get(0);
    long tried = 2 + sort.wanted() / (Page.CELLS / 2);
    if (!(key.expr() instanceof Expr.ColumnRef column)
        || column.column() == Expr.ColumnRef.ROW_ID
        || Cells.isObject(column.type())
        || key.nullsFirst()
        || sort.wanted() == 0
        || scan.pages() != null
        || tried > scan.table().pageCount() / PAGES_PER_TRIED) {
      return List.of();
    }
    BitSet pages = bestPages(scan, column.column(), key.descending(), tried);
    Node trial =
        new Node.Scan(
            scan.source(),
            scan.table(),
            scan.pager(),
            List.of(),
            scan.filters(),
            scan.rows(),
            pages);
    TempTable found = execution.collect(trial, List.of(column), List.of());
    Vector values = found.columns[0];
    int[] order =
        new RowSorter(found.columns, List.of(key), execution.budget).sort(found.size, found.memory);
    Object last =
        sort.wanted() > order.length ? null : values.value(order[(int) sort.wanted() - 1]);
    found.memory.release();
    if (last == null) {
      return List.of();
    }
    Expr bound = new Expr.Constant(last, column.type());
    return List.of(
        key.descending()
            ? Typing.condition(Operator.LESS_OR_EQUAL, bound, column)
            : Typing.condition(Operator.LESS_OR_EQUAL, column, bound));
  }

  private static BitSet bestPages(Node.Scan scan, int column, boolean greatest, long count) {
    ColumnPages pages = scan.table().columns[column];
    long[] promise = new long[scan.table().pageCount()];
    for (int number = 0; number < promise.length; number++) {
      scan.pager().evictIfOverBudget();
      Page page = pages.page(number);
      promise[number] = page == null ? Cells.NULL : greatest ? page.greatest() : ~page.least();
    }
    long[] sorted = promise.clone();
    Arrays.sort(sorted);
    long least = sorted[sorted.length - (int) count];
    BitSet best = new BitSet();
    IntStream.range(0, promise.length).filter(number -> promise[number] > least).forEach(best::set);
    IntStream.range(0, promise.length)
        .filter(number -> promise[number] == least)
        .limit(count - best.cardinality())
        .forEach(best::set);
    return best;
  }
}

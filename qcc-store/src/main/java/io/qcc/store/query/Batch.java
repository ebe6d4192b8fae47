package io.qcc.store.query;

import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.page.Page;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Up to a page of rows on their way through a query: for each table, where they lie in it. */
final class Batch {
  final From from;
  final Evaluator evaluator;

  /** By source: offsets in the page for the root, and else row ids, or -1 for no row. */
  final int[][] places;

  /** The sources that have been joined so far. */
  final BitSet filled = new BitSet();

  int page;
  int size;

  Batch(From from, QueryBudget budget) {
    this.evaluator = new Evaluator(budget);
    this.from = from;
    this.places = new int[from.tables().size()][Page.CELLS];
  }

  /** Keeps the rows at some rising indexes. */
  void keep(int[] indexes, int count) {
    for (int source = filled.nextSetBit(0);
        source >= 0 && count < size;
        source = filled.nextSetBit(source + 1)) {
      int[] own = places[source];
      for (int i = 0; i < count; i++) {
        own[i] = own[indexes[i]];
      }
    }
    size = count;
  }

  int rowId(int source, int index) {
    return source == from.root()
        ? page << Page.SHIFT | places[source][index]
        : places[source][index];
  }

  @Nullable Object value(Expr.ColumnRef column, int index) {
    int rowId = rowId(column.source(), index);
    if (rowId < 0) {
      return null;
    }
    return column.column() == Expr.ColumnRef.ROW_ID
        ? (Object) (long) rowId
        : from.tables().get(column.source()).scanValue(rowId, column.column());
  }
}

package io.qcc.store.query;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.page.Page;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The step of a scan that keeps the rows whose cell lies in a range. A condition is kept where its
 * cell is 1, for TRUE.
 */
record Range(Expr expr, long low, long high) {
  /** Each step has its buffers, so more conditions than this are tested as one. */
  private static final int MAX_STEPS = 16;

  static List<Range> of(List<Expr> filters) {
    Map<Expr, Range> ranges = new LinkedHashMap<>();
    List<Range> others = new ArrayList<>();
    for (Expr filter : filters) {
      List<Bounds> bounds = Bounds.of(filter);
      if (bounds.size() == 1
          && bounds.get(0).exact()
          && !Cells.isObject(bounds.get(0).column().type())) {
        Expr column = bounds.get(0).column();
        long[] cells = bounds.get(0).cells();
        ranges.merge(
            column,
            new Range(column, cells[0], cells[1]),
            (one, other) ->
                new Range(column, Math.max(one.low, other.low), Math.min(one.high, other.high)));
      } else {
        others.add(new Range(filter, 1, 1));
      }
    }
    List<Range> all = new ArrayList<>(ranges.values());
    if (others.size() > MAX_STEPS) {
      all.add(
          new Range(
              new Expr.Operation(
                  Operator.AND, others.stream().map(Range::expr).toList(), Type.BOOLEAN),
              1,
              1));
    } else {
      all.addAll(others);
    }
    return all;
  }

  /** Whether a page of the root can be skipped, by its least and greatest cell. */
  boolean excludes(From from, int number) {
    if (expr instanceof Expr.ColumnRef column && column.source() == from.root()) {
      Page page = from.rootTable().columns[column.column()].page(number);
      return page == null || !page.mayHold(low, high);
    }
    return false;
  }

  Consumer<Batch> before(Consumer<Batch> next) {
    Vector vector = Vector.of(expr);
    int[] indexes = new int[Page.CELLS];
    return batch -> {
      batch.keep(indexes, select(vector.cells(batch), batch.size, indexes));
      if (batch.size > 0) {
        next.accept(batch);
      }
    };
  }

  private int select(long[] cells, int size, int[] indexes) {
    int count = 0;
    for (int i = 0; i < size; i++) {
      if (cells[i] >= low && cells[i] <= high) {
        indexes[count++] = i;
      }
    }
    return count;
  }
}

package io.qcc.store.planner;

import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Positions;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.page.PackedPage;
import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
import io.qcc.store.table.TableVersion;
import io.qcc.store.value.Cells;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads some hundred rows of a table, from pages that are evenly spaced. */
public final class TableSample {
  private static final int PAGES = 24;
  private static final int ROWS = 384;

  private final TableVersion table;
  private final Pager pager;
  private final QueryBudget budget;
  private final int[] pages;

  private final int size;

  TableSample(TableVersion table, Pager pager, QueryBudget budget) {
    this(table, pager, budget, ROWS);
  }

  /** Takes a sample of about so many rows, or more if those are very few. */
  public TableSample(TableVersion table, Pager pager, QueryBudget budget, int size) {
    this.size = Math.max(ROWS, size);
    this.table = table;
    this.pager = pager;
    this.budget = budget;
    int last = table.pageCount() - 1;
    this.pages =
        IntStream.range(0, last < 0 ? 0 : PAGES)
            .map(i -> i * last / (PAGES - 1))
            .distinct()
            .toArray();
  }

  /** Returns the share of the rows that pass some conditions, which is never 0. */
  double shareOf(List<Expr> filters) {
    Expr all = Conditions.allOf(filters);
    List<Expr.ColumnRef> columns = all.columns();
    Expr overSlots = all.over(columns);
    Evaluator evaluator = new Evaluator(budget);
    @Nullable Object[] row = new Object[columns.size()];
    int seen = 0;
    int passed = 0;
    for (int page : pages) {
      for (int rowId : rowsOf(page, false)) {
        Arrays.setAll(row, i -> table.scanValue(rowId, columns.get(i).column()));
        seen++;
        try {
          passed += evaluator.holds(overSlots, row) ? 1 : 0;
        } catch (ArithmeticException | InvalidRequestException mayNotBeReached) {
          return Estimator.PASS_RATE;
        }
      }
    }
    return Math.max(0.5, passed) / Math.max(1, seen);
  }

  /**
   * Returns how many different values a column has, by the estimator of Haas and Stokes (1998). It
   * reads runs of rows, and counts equal neighbours once, since related rows are often loaded
   * together.
   */
  double valuesOf(int column) {
    if (Arrays.equals(table.layout.keyColumns, new int[] {column})) {
      return Math.max(1, table.rowCount);
    }
    return Math.max(
        1, Math.min(valuesOf(rowId -> table.scanValue(rowId, column)), cellsInRange(column)));
  }

  /** Returns how many different rows some expressions of its columns give. */
  public double valuesOf(List<Expr> exprs) {
    List<Expr.ColumnRef> columns =
        exprs.stream().flatMap(each -> each.columns().stream()).distinct().toList();
    List<Expr> overSlots = Expr.rewrite(exprs, new Positions(columns)::slotOf);
    Evaluator evaluator = new Evaluator(budget);
    @Nullable Object[] row = new Object[columns.size()];
    double estimate;
    try {
      estimate =
          valuesOf(
              rowId -> {
                Arrays.setAll(row, i -> table.scanValue(rowId, columns.get(i).column()));
                return Arrays.asList(evaluator.evaluateAll(overSlots, row));
              });
    } catch (ArithmeticException | InvalidRequestException mayNotBeReached) {
      estimate = table.rowCount;
    }
    double most =
        columns.stream()
            .mapToDouble(each -> cellsInRange(each.column()))
            .reduce(1, (a, b) -> a * b);
    return Math.max(1, Math.min(estimate, most));
  }

  private double valuesOf(IntFunction<@Nullable Object> valueOfRow) {
    Map<@Nullable Object, Integer> counts = new HashMap<>();
    double seen = 0;
    double runs = 0;
    for (int page : pages) {
      Object last = this;
      for (int rowId : rowsOf(page, true)) {
        Object value = valueOfRow.apply(rowId);
        seen++;
        if (!Objects.equals(value, last)) {
          runs++;
          counts.merge(value, 1, Integer::sum);
        }
        last = value;
      }
    }
    if (seen == 0) {
      return 1;
    }
    double once = Collections.frequency(counts.values(), 1);
    return runs * counts.size() / (runs - once + once * seen / table.rowCount);
  }

  private double cellsInRange(int column) {
    double least = Double.POSITIVE_INFINITY;
    double greatest = Double.NEGATIVE_INFINITY;
    if (table.columns[column].holdsObjects) {
      return least;
    }
    for (int page : pages) {
      least = Math.min(least, (double) table.columns[column].packed(page).min);
      greatest = Math.max(greatest, (double) table.columns[column].packed(page).max);
    }
    return greatest - least + 1;
  }

  /** Returns the row ids of a page's share, which are neighbours or else spread over it. */
  private int[] rowsOf(int page, boolean neighbours) {
    budget.check();
    pager.evictIfOverBudget();
    PackedPage live = table.live.packed(page);
    int size = Math.min(Page.CELLS, table.end() - (page << Page.SHIFT));
    int count = Math.min(size, this.size / pages.length);
    // The offsets vary within their strides, so that they do not beat with a period in the data.
    return IntStream.range(0, count)
        .map(i -> neighbours ? i : i * size / count + (i * i + page) % (size / count))
        .filter(offset -> live.cell(offset) != Cells.NULL)
        .map(offset -> page << Page.SHIFT | offset)
        .toArray();
  }
}

package io.qcc.store.query;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.page.Page;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The values of a scan's rows, in the table's order. It works a few pages ahead of its reader. */
final class Projection implements Iterator<@Nullable Object[]> {
  private static final int MAX_ROWS_AHEAD = 8 * Page.CELLS;
  private static final int MAX_PAGES_AHEAD = 256;

  private final Scan scan;
  private final List<Expr> outputs;
  private final QueryBudget budget;
  private final long wanted;
  private final int[] pages;
  private final AtomicLong bytes = new AtomicLong();
  private final Deque<ProjectedRows> ready = new ArrayDeque<>();
  private @Nullable Object @Nullable [] next;
  private int done;
  private int stride = 1;

  /** Rows beyond the wanted number may be left out. */
  Projection(From from, List<Expr> outputs, long wanted, Context context) {
    this.wanted = wanted;
    this.scan = new Scan(from, context);
    this.outputs = outputs;
    this.budget = context.budget();
    this.pages = scan.pages();
  }

  @Override
  public boolean hasNext() {
    while (next == null && (!ready.isEmpty() || done < pages.length)) {
      if (ready.isEmpty()) {
        readAhead();
      } else {
        next = ready.element().take();
        if (next == null) {
          ready.remove();
        }
      }
    }
    return next != null;
  }

  @Override
  public @Nullable Object[] next() {
    @Nullable Object[] row = hasNext() ? next : null;
    if (row == null) {
      throw new NoSuchElementException();
    }
    next = null;
    return row;
  }

  private void readAhead() {
    budget.charge(-bytes.getAndSet(0));
    int[] wave = Arrays.copyOfRange(pages, done, Math.min(pages.length, done + stride));
    done += wave.length;
    Map<Integer, ProjectedRows> byPage = new ConcurrentSkipListMap<>();
    scan.run(wave, () -> collector(byPage));
    ready.addAll(byPage.values());
    long rows = ready.stream().mapToLong(ProjectedRows::size).sum();
    // A short wave may be followed by dense pages, so it is their memory that is bounded.
    boolean room =
        rows < MAX_ROWS_AHEAD / 2
            && budget.hasRoomFor(2L * stride * Page.CELLS * 128 * outputs.size());
    stride =
        room
            ? Math.min(MAX_PAGES_AHEAD, stride * 2)
            : rows > MAX_ROWS_AHEAD ? Math.max(1, stride / 2) : stride;
  }

  private Consumer<Batch> collector(Map<Integer, ProjectedRows> byPage) {
    List<Scalar> columns = Scalar.of(outputs);
    return batch -> {
      ProjectedRows rows =
          byPage.computeIfAbsent(batch.page, page -> new ProjectedRows(columns, budget, bytes));
      rows.add(batch);
      if (rows.size() >= wanted) {
        throw new Scan.Enough();
      }
    };
  }
}

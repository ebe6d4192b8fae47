package io.qcc.store.query;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.page.Page;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NavigableMap;
import java.util.NoSuchElementException;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The values of a scan's rows, in the table's order. It works a few pages ahead of its reader.
 * Joins can make any number of rows from one page, so such a page is paused, and resumed as they
 * are read.
 */
final class Projection implements Iterator<@Nullable Object[]> {
  private static final int MAX_ROWS_AHEAD = 8 * Page.CELLS;
  private static final int MAX_PAGES_AHEAD = 256;

  private final Scan scan;
  private final List<Expr> outputs;
  private final QueryBudget budget;
  private final long wanted;
  private final int[] pages;
  private final AtomicLong bytes = new AtomicLong();

  /** The rows that are computed and not yet read, by page. */
  private final NavigableMap<Integer, ProjectedRows> ready = new ConcurrentSkipListMap<>();

  /** The rows computed since the last wave started, or a page was resumed. */
  private final AtomicLong rowsAhead = new AtomicLong();

  private final NavigableMap<Integer, Scan.PausedPage> paused = new TreeMap<>();
  private @Nullable ProjectedRows reading;
  private @Nullable Object @Nullable [] next;
  private int done;
  private int stride = 1;

  /** It computes few rows ahead beyond the wanted number. */
  Projection(From from, List<Expr> outputs, long wanted, Context context) {
    this.wanted = wanted;
    this.scan = new Scan(from, context);
    this.outputs = outputs;
    this.budget = context.budget();
    this.pages = scan.pages();
  }

  @Override
  public boolean hasNext() {
    while (next == null) {
      if (reading != null) {
        next = reading.take();
        if (next == null) {
          reading.release();
          reading = null;
        }
      } else if (isPausedPageNext()) {
        resume();
      } else if (!ready.isEmpty()) {
        reading = ready.pollFirstEntry().getValue();
      } else if (done < pages.length) {
        readAhead();
      } else {
        return false;
      }
    }
    return true;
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

  private boolean isPausedPageNext() {
    return !paused.isEmpty() && (ready.isEmpty() || paused.firstKey() < ready.firstKey());
  }

  private void resume() {
    budget.check();
    rowsAhead.set(0);
    if (paused.firstEntry().getValue().resume()) {
      paused.pollFirstEntry();
    }
  }

  private void readAhead() {
    int[] wave = Arrays.copyOfRange(pages, done, Math.min(pages.length, done + stride));
    done += wave.length;
    rowsAhead.set(0);
    paused.putAll(scan.runUntilPaused(wave, this::collector));
    long rows = rowsAhead.get();
    // A short wave may be followed by dense pages, so it is their memory that is bounded.
    boolean room =
        rows < MAX_ROWS_AHEAD / 2
            && budget.hasRoomFor(2L * stride * Page.CELLS * 128 * outputs.size());
    stride =
        room
            ? Math.min(MAX_PAGES_AHEAD, stride * 2)
            : rows > MAX_ROWS_AHEAD ? Math.max(1, stride / 2) : stride;
  }

  private Consumer<Batch> collector() {
    List<Scalar> columns = Scalar.of(outputs);
    return batch -> {
      ProjectedRows rows =
          ready.computeIfAbsent(batch.page, page -> new ProjectedRows(columns, budget, bytes));
      rows.add(batch);
      if (rowsAhead.addAndGet(batch.size) > MAX_ROWS_AHEAD || rows.size() >= wanted) {
        throw new Scan.Pause();
      }
    };
  }
}

package io.qcc.store.query;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.page.Page;
import io.qcc.store.value.Values;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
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

  /** A page of long computed strings could fill the heap before it was counted. */
  private static final int MAX_UNCHARGED_BYTES = 1 << 20;

  private final Scan scan;
  private final List<Expr> outputs;
  private final QueryBudget budget;
  private final long wanted;
  private final int[] pages;
  private final AtomicLong bytes = new AtomicLong();
  private Iterator<@Nullable Object[]> ready = Collections.emptyIterator();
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
    while (!ready.hasNext() && done < pages.length) {
      budget.charge(-bytes.getAndSet(0));
      int[] wave = Arrays.copyOfRange(pages, done, Math.min(pages.length, done + stride));
      done += wave.length;
      Map<Integer, List<@Nullable Object[]>> byPage = new ConcurrentSkipListMap<>();
      scan.run(wave, () -> collector(byPage));
      List<@Nullable Object[]> rows = byPage.values().stream().flatMap(List::stream).toList();
      // A short wave may be followed by dense pages, so it is their memory that is bounded.
      boolean room =
          rows.size() < MAX_ROWS_AHEAD / 2
              && budget.hasRoomFor(2L * stride * Page.CELLS * 128 * outputs.size());
      stride =
          room
              ? Math.min(MAX_PAGES_AHEAD, stride * 2)
              : rows.size() > MAX_ROWS_AHEAD ? Math.max(1, stride / 2) : stride;
      ready = rows.iterator();
    }
    return ready.hasNext();
  }

  @Override
  public @Nullable Object[] next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    return ready.next();
  }

  private Consumer<Batch> collector(Map<Integer, List<@Nullable Object[]>> byPage) {
    List<Scalar> columns = Scalar.of(outputs);
    return batch -> {
      List<@Nullable Object[]> rows = byPage.computeIfAbsent(batch.page, page -> new ArrayList<>());
      long added = 0;
      for (int i = 0; i < batch.size; i++) {
        int index = i;
        @Nullable Object[] row = new Object[columns.size()];
        Arrays.setAll(row, column -> columns.get(column).value(batch, index));
        rows.add(row);
        added += Values.bytesOf(row);
        if (added > MAX_UNCHARGED_BYTES || i == batch.size - 1) {
          bytes.addAndGet(added);
          budget.charge(added);
          added = 0;
        }
      }
      if (rows.size() >= wanted) {
        throw new Scan.Enough();
      }
    };
  }
}

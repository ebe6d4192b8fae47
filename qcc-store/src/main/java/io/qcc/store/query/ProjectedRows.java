package io.qcc.store.query;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.page.Page;
import io.qcc.store.value.Values;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The rows that one page of a scan gives to a {@link Projection}. One thread adds them, and then
 * the reader takes them.
 *
 * <p>Their values are computed as they are added, on the scan's threads. But a page of long values
 * may be larger than the heap, so of such rows it keeps only the places, and computes each as it is
 * taken.
 */
final class ProjectedRows {
  /** A page of long computed strings could fill the heap before it was counted. */
  private static final int MAX_UNCHARGED_BYTES = 1 << 20;

  /** Rows of this mean size are put off, once all pages that are read ahead have so much. */
  private static final int LONG_ROW_BYTES = 2 << 10;

  private static final int MAX_BYTES_AHEAD = 1 << 20;

  private final List<Scalar> columns;
  private final QueryBudget budget;

  /** What all pages that are read ahead have charged to the budget. */
  private final AtomicLong charged;

  private final Deque<@Nullable Object[]> computed = new ArrayDeque<>();
  private final Deque<Batch> deferred = new ArrayDeque<>();
  private int takenOfFirst;
  private long size;
  private long ownBytes;

  ProjectedRows(List<Scalar> columns, QueryBudget budget, AtomicLong charged) {
    this.columns = columns;
    this.budget = budget;
    this.charged = charged;
  }

  /** Returns how many rows have been added. */
  long size() {
    return size;
  }

  void add(Batch batch) {
    size += batch.size;
    int done = deferred.isEmpty() ? computeSome(batch) : 0;
    if (done < batch.size) {
      charge((long) batch.places.length * Page.CELLS * Integer.BYTES);
      deferred.add(restOf(batch, done));
    }
  }

  /** Returns the next row, or null after the last. */
  @Nullable Object @Nullable [] take() {
    Batch first = deferred.peek();
    if (!computed.isEmpty() || first == null) {
      return computed.poll();
    }
    budget.check();
    @Nullable Object[] row = rowAt(first, takenOfFirst++);
    if (takenOfFirst == first.size) {
      deferred.remove();
      takenOfFirst = 0;
    }
    return row;
  }

  /** Gives its memory back to the budget, once all its rows are taken. */
  void release() {
    charge(-ownBytes);
  }

  /** Computes a batch's first rows, or all, and returns how many. */
  private int computeSome(Batch batch) {
    long total = 0;
    long uncharged = 0;
    int done = 0;
    for (; done < batch.size; done++) {
      @Nullable Object[] row = rowAt(batch, done);
      long bytes = Values.bytesOf(row);
      total += bytes;
      if (total > (done + 1L) * LONG_ROW_BYTES && charged.get() + uncharged > MAX_BYTES_AHEAD) {
        break;
      }
      computed.add(row);
      uncharged += bytes;
      if (uncharged > MAX_UNCHARGED_BYTES) {
        charge(uncharged);
        uncharged = 0;
      }
    }
    charge(uncharged);
    return done;
  }

  private @Nullable Object[] rowAt(Batch batch, int index) {
    @Nullable Object[] row = new Object[columns.size()];
    Arrays.setAll(row, column -> columns.get(column).value(batch, index));
    return row;
  }

  private Batch restOf(Batch batch, int from) {
    Batch rest = new Batch(batch.from, budget);
    rest.page = batch.page;
    rest.size = batch.size - from;
    rest.filled.or(batch.filled);
    for (int source = 0; source < batch.places.length; source++) {
      System.arraycopy(batch.places[source], from, rest.places[source], 0, rest.size);
    }
    return rest;
  }

  private void charge(long bytes) {
    ownBytes += bytes;
    charged.addAndGet(bytes);
    budget.charge(bytes);
  }
}

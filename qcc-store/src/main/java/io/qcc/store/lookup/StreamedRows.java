package io.qcc.store.lookup;

import io.qcc.store.expr.Expr;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The result of a query that filters and projects one changed table, computed as it is read. The
 * stored rows that still count come first, and then the transaction's own. No expression sees a row
 * that the transaction has replaced, since it might fail on that. Confined to one thread.
 */
final class StreamedRows implements Iterator<@Nullable Object[]> {
  private final LookupExecution execution;
  private final List<Expr> filters;
  private final List<Expr> outputs;
  private final TableReader table;
  private final Iterator<Search> searches;
  private final FrozenChanges changes;
  private final Iterator<@Nullable Object[]> own;
  private Iterator<@Nullable Object[]> stored = Collections.emptyIterator();
  private @Nullable Object @Nullable [] next;

  StreamedRows(
      LookupExecution execution,
      List<Expr> filters,
      List<Expr> outputs,
      TableReader table,
      List<Search> searches,
      FrozenChanges changes) {
    this.execution = execution;
    this.filters = filters;
    this.outputs = outputs;
    this.table = table;
    this.searches = searches.iterator();
    this.changes = changes;
    this.own = changes.rows().iterator();
  }

  @Override
  public boolean hasNext() {
    while (next == null) {
      execution.countVisit();
      if (stored.hasNext()) {
        @Nullable Object[] row = stored.next();
        next = changes.hidden().contains((int) RowOrder.idOf(row)) ? null : resultOf(row);
      } else if (searches.hasNext()) {
        stored = table.find(searches.next());
      } else if (own.hasNext()) {
        next = resultOf(own.next());
      } else {
        return false;
      }
    }
    return true;
  }

  @Override
  public @Nullable Object[] next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    @Nullable Object[] row = Objects.requireNonNull(next);
    next = null;
    return row;
  }

  private @Nullable Object @Nullable [] resultOf(@Nullable Object[] row) {
    System.arraycopy(row, 0, execution.joinedRow, 0, row.length);
    return execution.allHold(filters) ? execution.evaluator.evaluateAll(outputs, row) : null;
  }
}

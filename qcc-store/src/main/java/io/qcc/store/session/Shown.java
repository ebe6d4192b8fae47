package io.qcc.store.session;

import io.qcc.store.failure.SqlFailure;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.StatementPlan;
import io.qcc.store.schema.Schema;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the caller of a statement has been told: its rows and its count, or its failure. Without
 * ORDER BY, the order of the rows is no part of that. Not thread-safe.
 */
final class Shown {
  private final List<Schema.Field> columns;
  private final long changedRows;
  private final @Nullable List<Object> failure;
  private final Fingerprint rows;

  /** Whether the caller has learnt that there are no more rows. */
  private boolean ended;

  /** The failure that has ended a stream, after its rows. */
  private @Nullable List<Object> lateFailure;

  /** Makes one whose rows are still to be added. */
  Shown(StatementPlan plan, long changedRows) {
    this.columns = plan.columns();
    this.changedRows = changedRows;
    this.failure = null;
    this.rows = new Fingerprint(plan instanceof QueryPlan query && !query.order().isEmpty());
  }

  Shown(SqlFailure failure) {
    this.columns = List.of();
    this.changedRows = Answer.NO_COUNT;
    this.failure = kindOf(failure);
    this.rows = new Fingerprint(false);
  }

  /** Adds all rows of a result that is handed over whole. */
  Shown withAll(List<@Nullable Object[]> all) {
    for (int i = 0; i < all.size(); i++) {
      rows.add(all.get(i));
    }
    ended = true;
    return this;
  }

  /** Returns the rows of a result that streams, and adds each as it is read. */
  Iterator<@Nullable Object[]> watching(Iterator<@Nullable Object[]> stream) {
    return new Iterator<>() {
      /** The row that the caller has been told of, and has not taken yet. */
      private Iterator<@Nullable Object[]> promised = Collections.emptyIterator();

      @Override
      public boolean hasNext() {
        if (!promised.hasNext() && !ended) {
          @Nullable Object[] row = nextOrNoteFailure(stream);
          ended = row == null;
          if (row != null) {
            rows.add(row);
            promised = Collections.<@Nullable Object[]>singleton(row).iterator();
          }
        }
        return promised.hasNext();
      }

      @Override
      public @Nullable Object[] next() {
        return hasNext() ? promised.next() : stream.next();
      }
    };
  }

  boolean matches(SqlFailure again) {
    return kindOf(again).equals(rows.rowCount() == 0 && failure == null ? lateFailure : failure);
  }

  /** Whether another run gives the same, as far as the first was read. */
  boolean matches(Answer again) {
    if (failure != null || again.changedRows() != changedRows || !again.columns().equals(columns)) {
      return false;
    }
    Fingerprint other = new Fingerprint(rows.ordered);
    while (other.rowCount() < rows.rowCount() && again.rows().hasNext()) {
      other.add(again.rows().next());
    }
    return other.matches(rows)
        && (lateFailure != null ? failsAgain(again.rows()) : !(ended && again.rows().hasNext()));
  }

  /** Returns null at the end. A row's values may be computed only as it is taken. */
  private @Nullable Object @Nullable [] nextOrNoteFailure(Iterator<@Nullable Object[]> stream) {
    try {
      return stream.hasNext() ? stream.next() : null;
    } catch (RuntimeException e) {
      if (StatementStep.isOutcome(e)) {
        lateFailure = kindOf((SqlFailure) e);
      }
      throw e;
    }
  }

  /** Rows are computed in batches, so the failure may come after more of them this time. */
  private boolean failsAgain(Iterator<@Nullable Object[]> rest) {
    try {
      rest.forEachRemaining(row -> {});
      return false;
    } catch (RuntimeException e) {
      if (!StatementStep.isOutcome(e)) {
        throw e;
      }
      return kindOf((SqlFailure) e).equals(lateFailure);
    }
  }

  private static List<Object> kindOf(SqlFailure failure) {
    return List.of(failure.sqlState(), failure.table(), failure.constraint());
  }
}
